"""The compiled measuring and improving of designs, and the starts that it is given."""
