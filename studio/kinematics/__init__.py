"""How mechanisms move. Nothing here knows of optimisation."""
