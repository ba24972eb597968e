_target_: data_prep.workloads.workloads
cases: [[letter, 26], [nilsson_rare, 20], [birch1, 100], [photo_coffee, 16], [photo_coffee, 64]]  # [NAME, K]
path: null  # A folder with the files, in it or below; null: those that `python -m data_prep.fetch` fetched.
