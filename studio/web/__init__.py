"""The studio in a browser: a local server over the library, and the page in `static/`."""
