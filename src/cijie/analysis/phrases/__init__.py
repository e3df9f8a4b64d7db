"""Key phrases: the runs of tokens that say best what a text is about."""
