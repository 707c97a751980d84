"""Measurements of speed and memory. docs/benchmarks.md tells how to run them."""
