"""A mechanism in motion: the general position solver, and how far the input can go."""
