"""Hadamard matrices: checks, constructions, counts and equivalence."""
