"""The methods that riemeans is compared with. Each takes (X, n_clusters, ...) and returns a `core.Result`."""
