"""`adaptive`, the default: shipped weights for common n-grams, plus what the user's statistics say."""
