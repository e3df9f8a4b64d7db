"""The vectors of `adaptive`, their vocabulary, and the network of the corpus adjustment."""
