"""Section 2.3: the permutation factors, and floating point."""
