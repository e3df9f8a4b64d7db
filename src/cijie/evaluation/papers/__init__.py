"""The analyses that the papers report, beyond precision and recall."""
