_target_: data_prep.instances.benchmark
cases: standard  # Or planar, wide, large, touching or large_touching.
path: null  # A folder with the files; null: the one that `python -m data_prep.instances` filled.
