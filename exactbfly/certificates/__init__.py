"""Certificates: writing them, and handing them to the checker."""
