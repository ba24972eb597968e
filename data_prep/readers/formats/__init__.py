"""Each file format has a module that reads it into a table. `reading` is the way in."""
