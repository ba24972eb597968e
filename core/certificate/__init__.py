"""Lower bounds on the K-means optimum. See docs/certificate.md."""
