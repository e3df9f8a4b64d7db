"""An inverted index of segmented documents, and searching it."""
