"""The price bound gives each row a price, raises them by Newton steps, and checks them on boxes of centres."""
