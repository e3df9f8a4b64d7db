"""Whole names of persons, places and organisations, which may span several tokens."""
