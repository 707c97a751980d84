"""Stage 5: from legs and the further tables to a network."""
