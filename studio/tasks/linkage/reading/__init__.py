"""Reads a problem file, and puts its problem together."""
