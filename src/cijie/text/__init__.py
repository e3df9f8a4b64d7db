"""Character classes, script folding and the rules for text that is not Han."""
