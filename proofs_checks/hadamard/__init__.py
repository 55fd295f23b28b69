"""Section 3: butterfly Hadamard matrices."""
