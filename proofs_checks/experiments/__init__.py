"""Section 2.3: the permutation factors, and floating point."""

SECTION = "Section 2.3: experiments, and open directions"
