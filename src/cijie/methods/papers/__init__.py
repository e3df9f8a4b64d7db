"""The methods from published papers, one in each file."""
