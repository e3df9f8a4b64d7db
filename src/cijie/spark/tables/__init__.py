"""Tables as a job's input and output, through the session's catalog and each format's own connector."""
