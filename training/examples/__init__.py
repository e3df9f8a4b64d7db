"""Training lines: the teachers' own, corrected, and synthetic ones of the kinds that they have too few of."""
