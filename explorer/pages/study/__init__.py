"""The Study page: the paper's experiments, run again."""
