"""Turning the wikitext of Chinese Wikipedia into prose."""
