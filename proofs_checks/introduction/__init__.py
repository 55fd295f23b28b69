"""Section 1: what was known."""

SECTION = "Section 1: the introduction"
