"""Section 2.2: the growth of butterflies under complete pivoting."""

SECTION = "Section 2.2: growth"
