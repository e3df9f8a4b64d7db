"""How the shipped weights for names are made."""
