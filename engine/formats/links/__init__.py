"""Readers of road networks. Each only translates its file into `Links`, and `engine.roads` does the rest."""
