# @package _global_
defaults:
  - override /data: normal_numbers
  - override /solver: [read_pandas, read_table, read_features]

exp:
  name: reading
  description: The time and the memory that reading a long CSV file takes, beside pandas
  timing: true
  summary: experiments.benchmarks.reading.reading
  unrepeatable: [megabytes]
  columns:
    case: How the file is written.
    file_megabytes: The size of the file.
    lowest: The time of the fastest reading. In the summary, seconds is the median.
    highest: The time of the slowest reading.
    megabytes: How far the process grows. It is watched in a reading of its own, whose time is no result.
    over_pandas: The median time over that of pandas.
  parts:
    time:
      repeats: 3  # Nothing here is random, so a seed only counts the readings.
      grid: &styles
        solver.read_pandas.style: [full, rounded, european, untidy]
    memory:
      repeats: 1
      set: {solver.read_pandas.watch_memory: true}
      grid: *styles
  figure:
    columns: 2
    size: [11, 4]
    note: Ready to cluster adds the checks, the choice of columns and the warnings.
    methods:
      read_pandas: {label: pandas, colour: "#888888"}
      read_table: {label: "Ours, read", colour: "#0072B2"}
      read_features: {label: "Ours, ready to cluster", colour: "#D55E00"}
    panels:
      - {kind: &bars experiments.benchmarks.shared.bars.values_by_method, where: {part: time}, x: seconds, label: Time (s)}
      - {kind: *bars, where: {part: memory}, x: megabytes, label: Added memory (MB)}
