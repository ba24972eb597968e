"""The search for the best partition: starts, local descent and centre swaps."""
