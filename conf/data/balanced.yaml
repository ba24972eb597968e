_target_: data_prep.balanced.balanced
cases: null  # null: the published instances. Or a list of [NAME, K], as for workloads.
path: null  # A folder with their files, in it or in its subfolders.
