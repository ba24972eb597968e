"""Lower bounds on the K-means optimum. `policy` says which are tried. See docs/certificate.md."""
