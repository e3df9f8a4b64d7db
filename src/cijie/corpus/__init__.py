"""Reading files as people save them, into documents."""
