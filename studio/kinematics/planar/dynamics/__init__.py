"""Inverse dynamics: the effort of each input and the force in each joint."""
