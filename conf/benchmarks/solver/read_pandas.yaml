read_pandas:
  _target_: experiments.benchmarks.reading.read_csv
  reader: pandas
  style: full  # Or rounded, european or untidy.
  watch_memory: false
  folder: null  # Where to keep the files for the next run. null: they are removed.
