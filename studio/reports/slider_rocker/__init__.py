"""Slider-rockers."""
