"""The kinds of motion that can be asked of a linkage, one a file."""
