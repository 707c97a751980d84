"""Solving on a network that is stored by period. docs/algorithms-cities.md has the arguments."""
