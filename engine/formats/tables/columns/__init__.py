"""Stage 2: from sheets to tables whose columns have a role and a unit."""
