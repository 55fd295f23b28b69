"""The search for large growth. Floats propose a matrix, and only its exact, certified growth is reported."""
