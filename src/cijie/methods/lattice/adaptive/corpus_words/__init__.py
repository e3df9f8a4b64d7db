"""The corpus's own words: one judgement of each string that it repeats, for the default method and for discovery."""
