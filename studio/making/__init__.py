"""A mechanism as parts to make."""
