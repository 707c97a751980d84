"""Everything that knows Numba's insides: the decorators, the cache of machine code, and vector arithmetic."""
