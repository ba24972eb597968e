_target_: data_prep.himc.himc
path: null  # null: the file that `python -m data_prep.fetch` fetched.
n: 1800
