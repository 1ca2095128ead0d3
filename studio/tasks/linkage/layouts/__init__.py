"""The drawings that a search may change: generated from a type, or adopted from the user."""
