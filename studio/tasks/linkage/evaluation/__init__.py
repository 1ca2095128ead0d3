"""Measures the poses, errors and margins of one design, with their derivatives."""
