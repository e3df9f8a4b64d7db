"""From bytes to lines and tables, for corpora, word lists and gold alike."""
