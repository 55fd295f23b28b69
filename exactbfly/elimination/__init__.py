"""Gaussian elimination: pivot rules, the plain engine, tuned kernels, ties and floats."""
