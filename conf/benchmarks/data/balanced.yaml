_target_: data_prep.balanced.balanced
cases: null  # null: the published instances. Or a list of [NAME, K], as for workloads.
path: null  # A folder with the files, in it or below; null: those that `python -m data_prep.fetch` fetched.
