"""LATE, PCT and CVAR, on top of the other solvers. docs/algorithms-reliability.md gives the arguments."""
