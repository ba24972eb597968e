"""The user's rows and weights, and the cost of a partition of them."""
