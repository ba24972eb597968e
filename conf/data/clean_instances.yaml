_target_: data_prep.clean_tables.clean_instances
path: null  # A folder with the instances, in it or below; null: the one that `python -m data_prep.instances` filled.
