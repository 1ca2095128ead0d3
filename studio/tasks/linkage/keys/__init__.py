"""The keys that all linkage problems share."""
