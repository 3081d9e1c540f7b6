"""One tokenizer and one grammar for the words of every layout."""
