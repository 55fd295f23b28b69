"""Butterfly matrices: angles, the four families and perfect shuffles."""
