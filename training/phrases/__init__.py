"""How the shipped model of key phrases is made."""
