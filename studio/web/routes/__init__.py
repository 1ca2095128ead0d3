"""What the page may ask, under /api."""
