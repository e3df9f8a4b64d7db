"""Training the judge of a corpus's own words."""
