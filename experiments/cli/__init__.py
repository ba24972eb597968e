"""The `riemeans` command."""
