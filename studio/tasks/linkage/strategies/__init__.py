"""How the starts of a problem are screened and finished: a kind of problem for each way."""
