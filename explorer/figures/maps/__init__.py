"""Maps of a network, and of routes on it."""
