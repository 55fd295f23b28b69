"""The gallery: named matrices, each with its source and the properties for which it is known."""
