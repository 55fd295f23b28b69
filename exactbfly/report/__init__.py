"""Ledgers, notebooks, plots and figures."""
