_target_: data_prep.user_file.user_file
path: null  # A file, or a folder of Parquet files.
labels: null  # The column of true classes, if there is one.
columns: null
exclude: []
asinh: null
standardize: false
drop_missing: false
n: null  # Draw this many rows for each seed; null takes all.
options:
  encoding: null
  delimiter: null
  decimal: null
  header: null
  sheet: null
  skip_footer: 0
  array: null
  missing: []
