name: paper
max_repeats: null
max_rows: null
max_iter: null
max_grid: null
