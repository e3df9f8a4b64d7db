"""How the shipped weights are made. Nothing here is in the wheel, or is needed to cut text."""
