exp:
  name: large
  description: Deadlines, added memory, the bound on many rows, a file beyond memory,
    and Dask workers
  paper: null
  timing: true
  parts:
    deadlines_small:
      solvers:
      - deadline
      set:
        data.n: 20000
        data.d: 16
        data.n_clusters: 26
      grid:
        solver.deadline.max_time:
        - 0.02
        - 0.2
    deadlines_wide:
      solvers:
      - deadline
      set:
        data.n: 2500
        data.d: 2600
        data.n_clusters: 10
      grid:
        solver.deadline.max_time:
        - 0.5
        - 2
    deadlines_many_clusters:
      solvers:
      - deadline
      set:
        data.n: 30000
        data.d: 64
        data.n_clusters: 3000
      grid:
        solver.deadline.max_time:
        - 0.5
        - 2
    deadlines_codebook:
      solvers:
      - deadline
      set:
        data.n: 32000
        data.d: 256
        data.n_clusters: 1000
      grid:
        solver.deadline.max_time:
        - 0.5
        - 3
    deadlines_narrow:
      solvers:
      - deadline
      set:
        data.n: 200000
        data.d: 3
        data.n_clusters: 50
      grid:
        solver.deadline.max_time:
        - 0.1
        - 2
    deadlines_tiny:
      solvers:
      - deadline
      set:
        data.n: 3000
        data.d: 40
        data.n_clusters: 20
      grid:
        solver.deadline.max_time:
        - 0.1
        - 1
    deadlines_million:
      solvers:
      - deadline
      set:
        data.n: 1000000
        data.d: 128
        data.n_clusters: 50
      grid:
        solver.deadline.max_time:
        - 0.5
        - 3
    memory:
      solvers:
      - added_memory
    sources:
      data:
        _target_: data_prep.large_blobs.separate
        n: 1000000
        d: 16
        dtype: float32
      solvers:
      - stored_array
      - stored_memory_map
      - stored_frame
      - stored_hdf5
      - stored_zarr
      - stored_dask_array
      - stored_dask_frame
      repeats: 1
    growth:
      data:
        _target_: data_prep.large_blobs.separate
        n: 10000
        d: 16
      solvers:
      - many_rows
      grid:
        solver.many_rows.n_rows:
        - 1100000
        - 2000000
        - 20000000
    hashed_columns:
      data:
        _target_: data_prep.large_blobs.hashed
        n: 400
        n_clusters: 8
      solvers:
      - empty_columns
    beyond_memory:
      data:
        _target_: data_prep.large_blobs.touching
        n: 10000
        d: 128
      solvers:
      - beyond_memory
      repeats: 1
    workers:
      data:
        _target_: data_prep.large_blobs.touching
        n: 10000
        d: 128
      solvers:
      - dask_workers
      repeats: 1
    dask_against_numpy:
      data:
        _target_: data_prep.large_blobs.separate
        n: 2000000
        d: 16
      solvers:
      - dask_against_numpy
  needs:
    stored_hdf5: h5py
    stored_zarr: zarr
    stored_dask_array: distributed
    stored_dask_frame: distributed
    dask_workers: distributed
    dask_against_numpy: distributed
  unrepeatable:
  - over_deadline
  - over_narrow
  - megabytes
  - added_memory
  summary: experiments.benchmarks.large.figures
  figure:
    columns: 2
    size:
    - 13
    - 11
    panels:
    - kind: experiments.benchmarks.shared.bars.values
      title: Deadlines
      where:
        solver: deadline
      x: over_deadline
      label: Time as a multiple of the deadline
      mark: 1
    - kind: experiments.benchmarks.shared.bars.values
      title: The same rows in each kind of storage
      where:
        part: sources
      x: added_memory
      by: storage
      label: Added memory as a multiple of the size of X
    - kind: experiments.benchmarks.shared.bars.values
      title: More rows of eight separate groups
      where:
        part: growth
      x: gap
      label: Gap to the lower bound, relative
    - kind: experiments.benchmarks.shared.bars.values
      title: Default fits of a million rows and more
      where:
        part:
        - growth
        - memory
        - beyond_memory
      x: seconds
      label: Time (s)
    - kind: experiments.benchmarks.shared.bars.values
      title: A file of groups that touch, as a Dask array
      where:
        part: workers
      x:
        one_worker_seconds: One worker
        seconds: Two workers
      label: Time (s)
    - kind: experiments.benchmarks.shared.bars.values
      title: Separate groups in memory, and on two Dask workers
      where:
        part: dask_against_numpy
      x:
        numpy_seconds: NumPy
        sent_seconds: Dask, sent from the client
        seconds: Dask, persisted
      label: Time (s)
  more_figures: {}
  paper_figures: {}
  columns:
    case: The problem, in words.
    measure: What was measured on it.
    value: The median over the seeds.
    lowest: The lowest value of one seed.
    highest: The highest value of one seed.
    trials: The number of seeds. It is one where a trial takes half a minute or more,
      or measures only memory.
    over_deadline: The time of the fit over its max_time.
    predict_seconds: The time of one predict of the same rows.
    added_memory: The most memory that the fit held, over the size of X.
    storage: How the rows were stored.
    table_rows: The rows of a table that the trial made itself. Its draw, which n_samples
      and cost describe, is then a sample from the same groups.
    over_narrow: The time over that of the same rows without their empty columns.
    megabytes: The most memory that the fit held.
    centre_megabytes: The size of the centres, which are dense.
    over_in_memory: The cost of the fit under a limit on memory, over that of a fit
      in memory with another seed.
    one_worker_seconds: The time with one Dask worker. The column seconds has that
      with two.
    differing_labels: The rows that get another label with two workers than with one.
    numpy_seconds: The time without Dask. The column seconds has that of a persisted
      Dask array.
    sent_seconds: The time when each pass sends the rows from the client to the workers.
part: null
n_clusters: null
rank: null
mu: null
init: auto
repeats: 3
seed: 0
threads: null
time_limit: null
out: .
force: false
reference: false
aside: false
reuse: false
shards: 1
shard: 0
data:
  _target_: data_prep.large_blobs.touching
  n: 1000000
  d: 128
  n_clusters: 50
solver:
  deadline:
    _target_: experiments.benchmarks.large.deadline
    max_time: 1.0
    budget: paper
  added_memory:
    _target_: experiments.benchmarks.large.added_memory
    budget: paper
  stored_array:
    _target_: experiments.benchmarks.large.stored_as
    storage: array
    _look_:
      family: storage
  stored_memory_map:
    _target_: experiments.benchmarks.large.stored_as
    storage: memory_map
    _look_:
      family: storage
  stored_frame:
    _target_: experiments.benchmarks.large.stored_as
    storage: frame
    _look_:
      family: storage
  stored_hdf5:
    _target_: experiments.benchmarks.large.stored_as
    storage: hdf5
    _look_:
      family: storage
  stored_zarr:
    _target_: experiments.benchmarks.large.stored_as
    storage: zarr
    _look_:
      family: storage
  stored_dask_array:
    _target_: experiments.benchmarks.large.stored_as
    storage: dask_array
    _look_:
      family: storage
  stored_dask_frame:
    _target_: experiments.benchmarks.large.stored_as
    storage: dask_frame
    _look_:
      family: storage
  many_rows:
    _target_: experiments.benchmarks.large.many_rows
    n_rows: 2000000
    most_rows: null
  empty_columns:
    _target_: experiments.benchmarks.large.empty_columns
  beyond_memory:
    _target_: experiments.benchmarks.large.beyond_memory
    n_rows: 6000000
    limit_bytes: 768000000
    most_rows: null
  dask_workers:
    _target_: experiments.benchmarks.large.one_and_two_workers
    n_rows: 6000000
    most_rows: null
  dask_against_numpy:
    _target_: experiments.benchmarks.large.against_numpy
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
