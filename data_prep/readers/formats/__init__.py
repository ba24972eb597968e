"""Each file format has a module that reads it into a table. `detection` chooses among them."""
