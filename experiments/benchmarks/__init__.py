"""Each file is one benchmark of the product: its solvers or measurements, its summary and its panels."""
