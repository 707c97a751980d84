"""The bound-set search, the default method for a priori routing without waits."""
