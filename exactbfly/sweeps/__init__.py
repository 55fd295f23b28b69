"""Long runs: parallel, saved as they go, and resumable."""
