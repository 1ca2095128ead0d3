"""Curves from SVG and DXF drawings."""
