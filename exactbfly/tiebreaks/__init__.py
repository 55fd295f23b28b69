"""Every way to break the ties, searched over the sets of rows and columns eliminated."""
