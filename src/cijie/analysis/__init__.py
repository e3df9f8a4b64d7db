"""What a text or a corpus is about: keywords, word counts by group, keyness, and the page that shows them."""
