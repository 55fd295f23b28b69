"""Section 2.2: the growth of butterflies under complete pivoting."""
