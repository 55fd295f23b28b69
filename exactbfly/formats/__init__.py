"""Matrix files in and out."""
