"""Fitting models to gold sentences."""
