"""Function, path, motion and stroke designs, and mechanism files."""
