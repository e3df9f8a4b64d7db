"""Finding the likely words in the statistics."""
