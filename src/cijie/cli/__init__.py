"""Arguments, configuration and messages of the command line."""
