"""This is the paper's form of the problem, on the product manifold V × Orth(r)."""
