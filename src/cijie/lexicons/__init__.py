"""The user's word lists."""
