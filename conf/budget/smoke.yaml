# Caps on what an experiment asks for. They never change a key that is given on the command line.
name: smoke
max_repeats: 2
max_rows: 120
max_iter: 150
max_grid: 2
