"""Points, outlines and plates in the plane. Nothing here knows of mechanisms."""
