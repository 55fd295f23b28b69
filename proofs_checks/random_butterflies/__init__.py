"""Section 2.1: the four families, and random butterflies."""

SECTION = "Section 2.1: random butterflies"
