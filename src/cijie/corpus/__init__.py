"""Reading a corpus's files, in any supported format, into documents."""
