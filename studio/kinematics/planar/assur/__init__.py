"""A drawing split into Assur groups, and the closed forms of the dyads among them."""
