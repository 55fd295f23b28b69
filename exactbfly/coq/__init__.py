"""Proofs for the Coq proof assistant: a file for one matrix, and the check of the paper's theorems."""
