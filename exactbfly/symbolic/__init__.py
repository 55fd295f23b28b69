"""Regions, and signs that are proved on a whole region: one more ordered field."""
