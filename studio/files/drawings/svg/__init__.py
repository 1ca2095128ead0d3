"""The strokes of an SVG file, placed as a browser draws them, with y running up."""
