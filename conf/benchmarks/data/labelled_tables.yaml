_target_: data_prep.class_counts.labelled_tables
path: null  # A folder with the files, in it or below; null: those that `python -m data_prep.fetch` fetched.
