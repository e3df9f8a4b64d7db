"""`adaptive`, the default method: shipped weights for common n-grams, adjusted by the user's statistics."""
