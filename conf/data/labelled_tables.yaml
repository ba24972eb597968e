_target_: data_prep.class_counts.labelled_tables
path: null  # A folder with the instances, in it or below; null: the one that `python -m data_prep.instances` filled.
