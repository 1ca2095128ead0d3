"""Launching and resuming runs, where their jobs go, and what they found."""
