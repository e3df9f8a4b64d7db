"""The readers of the input formats, one module for each."""
