"""Stage 4: from rows to legs. Each form of the main table has a module: `outcomes`, `means` and `trips`."""
