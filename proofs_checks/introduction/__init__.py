"""Section 1: what was known."""
