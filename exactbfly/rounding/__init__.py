"""Elimination in floats and balls, and its comparison with exact elimination."""
