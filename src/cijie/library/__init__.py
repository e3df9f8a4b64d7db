"""What the public calls are made of: single texts, batches, words that change, and pickling."""
