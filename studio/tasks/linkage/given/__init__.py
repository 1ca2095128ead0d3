"""[given]: the parts that exist already."""
