"""Many questions at once: one runner, and the tables of trips and the sweeps that it serves."""
