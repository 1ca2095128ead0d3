"""The room that the parts take up: plates, layers and collisions."""
