"""Chinese word segmentation that learns from your own raw text."""
