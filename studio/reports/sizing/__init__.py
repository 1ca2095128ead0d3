"""Sized manipulators, and manipulator files."""
