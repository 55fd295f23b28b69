"""The exact matrix, its Kronecker products and its symmetries."""
