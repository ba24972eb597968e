"""These modules print an outcome, draw it, and write it to files."""
