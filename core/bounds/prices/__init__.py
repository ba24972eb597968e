"""The price bound: a price for each row, raised by Newton steps and checked by a search over boxes of centres."""
