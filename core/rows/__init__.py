"""This package checks and reads the user's rows and weights, and measures the cost of a partition of them."""
