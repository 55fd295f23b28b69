"""Section 2.1: the four families, and random butterflies."""
