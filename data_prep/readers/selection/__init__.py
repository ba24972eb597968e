"""These modules choose the rows and columns to cluster, and find what is doubtful about them."""
