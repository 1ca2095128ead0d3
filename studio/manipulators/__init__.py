"""Analysis of a manipulator file."""
