"""Section 3: butterfly Hadamard matrices."""

SECTION = "Section 3: butterfly Hadamard matrices"
