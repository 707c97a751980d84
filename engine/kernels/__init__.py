"""A network as compiled code reads it, and the kernels that readers and solvers share."""
