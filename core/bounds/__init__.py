"""These are the lower bounds on the K-means optimum. `table` says which are tried. See docs/certificate.md."""
