"""Stating a lemma, checking it, and recording what was found."""
