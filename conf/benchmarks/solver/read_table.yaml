read_table:
  _target_: experiments.benchmarks.reading.read_csv
  reader: table
  # It reads the same file as read_pandas, and is measured in the same way.
  style: ${oc.select:solver.read_pandas.style,full}
  watch_memory: ${oc.select:solver.read_pandas.watch_memory,false}
  folder: ${oc.select:solver.read_pandas.folder,null}
