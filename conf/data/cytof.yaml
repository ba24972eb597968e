_target_: data_prep.cytof.cytof
path: null  # null: the file that `python -m data_prep.fetch` fetched.
n: 1800
individual: 1
populations: [2, 7, 8, 9]
transformed: null  # Whether the file holds asinh(x/5) already; null tells it from the values.
