"""What a given linkage or manipulator does."""
