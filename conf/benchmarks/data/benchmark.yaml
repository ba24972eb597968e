_target_: data_prep.instances.benchmark
cases: standard  # Or planar, wide, large, touching or large_touching.
path: null  # A folder with the files, in it or below; null: those that `python -m data_prep.fetch` fetched.
