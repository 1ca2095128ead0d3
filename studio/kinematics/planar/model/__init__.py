"""A mechanism as it is drawn: its links, joints, drivers and loads."""
