"""Label correcting, the established alternative, kept for comparison."""
