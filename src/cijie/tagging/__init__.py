"""Parts of speech and names, for any method's tokens."""
