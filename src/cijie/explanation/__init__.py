"""Showing why a text was cut where it was."""
