"""The Method page: a replay of the two-phase method."""
