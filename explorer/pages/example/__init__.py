"""The running example: a lesson on the paper's four-node network."""
