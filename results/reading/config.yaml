exp:
  name: reading
  description: The time and the memory that reading a long CSV file takes, beside
    pandas
  paper: null
  timing: true
  parts:
    time:
      repeats: 3
      grid:
        solver.read_pandas.style:
        - full
        - rounded
        - european
        - untidy
    memory:
      repeats: 1
      set:
        solver.read_pandas.watch_memory: true
      grid:
        solver.read_pandas.style:
        - full
        - rounded
        - european
        - untidy
  needs: {}
  unrepeatable:
  - megabytes
  summary: experiments.benchmarks.reading.reading
  figure:
    columns: 2
    size:
    - 11
    - 4
    note: Ready to cluster adds the checks, the choice of columns and the warnings.
    methods:
      read_pandas:
        label: pandas
        colour: '#888888'
      read_table:
        label: Ours, read
        colour: '#0072B2'
      read_features:
        label: Ours, ready to cluster
        colour: '#D55E00'
    panels:
    - kind: experiments.benchmarks.shared.bars.values_by_method
      where:
        part: time
      x: seconds
      label: Time (s)
    - kind: experiments.benchmarks.shared.bars.values_by_method
      where:
        part: memory
      x: megabytes
      label: Added memory (MB)
  more_figures: {}
  paper_figures: {}
  columns:
    case: How the file is written.
    file_megabytes: The size of the file.
    lowest: The time of the fastest reading. In the summary, seconds is the median.
    highest: The time of the slowest reading.
    megabytes: How far the process grows. It is watched in a reading of its own, whose
      time is no result.
    over_pandas: The median time over that of pandas.
part: null
n_clusters: null
rank: null
mu: null
init: auto
repeats: 5
seed: 0
threads: null
time_limit: null
sdp_gap: true
keep_labels: 20000
out: .
force: false
reference: false
aside: false
reuse: false
shards: 1
shard: 0
data:
  _target_: data_prep.clean_tables.normal_numbers
  n: 1000000
  d: 10
solver:
  read_pandas:
    _target_: experiments.benchmarks.reading.read_csv
    reader: pandas
    style: full
    watch_memory: false
    folder: null
  read_table:
    _target_: experiments.benchmarks.reading.read_csv
    reader: table
    style: full
    watch_memory: false
    folder: null
  read_features:
    _target_: experiments.benchmarks.reading.read_csv
    reader: features
    style: full
    watch_memory: false
    folder: null
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
