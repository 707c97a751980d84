"""The solvers, and the pruned hypergraph and bounds that they share."""
