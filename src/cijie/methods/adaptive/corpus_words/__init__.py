"""Finding the corpus's own words among the strings that it repeats, for the default method and for discovery."""
