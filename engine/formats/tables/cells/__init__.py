"""Stage 1: from a file or a DataFrame to sheets of cells, and from one cell to its value."""
