"""These modules find the encoding, the header and the body of a table that does not declare them."""
