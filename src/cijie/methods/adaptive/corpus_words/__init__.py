"""The corpus's own words: one corpus_words of each string that it repeats, for the default method and for discovery."""
