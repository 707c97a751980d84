"""Questions that are asked of fronts and strategies."""
