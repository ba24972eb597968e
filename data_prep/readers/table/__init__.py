"""A table holds the columns of a file, in memory or on disk, and knows what kind of values each has."""
