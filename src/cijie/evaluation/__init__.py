"""Scoring segmentations against gold."""
