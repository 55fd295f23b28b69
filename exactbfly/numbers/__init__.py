"""Ordered fields behind one small protocol, and the expressions that users write."""
