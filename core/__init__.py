"""K-means by second-order Riemannian optimization."""
