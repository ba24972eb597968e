_target_: data_prep.clean_tables.clean_instances
path: null  # A folder with the files, in it or below; null: those that `python -m data_prep.fetch` fetched.
