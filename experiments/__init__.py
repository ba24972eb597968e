"""The benchmark harness and the `riemeans` command."""
