"""Plots, animation, HTML pages and exports."""
