"""This package fits a range of K and suggests one. Start reading at `choose_k`."""
