exp:
  name: startup
  description: The time of the riemeans command on Iris, before and after its kernels
    are compiled
  paper: null
  timing: true
  parts:
    main: {}
  needs: {}
  unrepeatable: []
  summary: experiments.benchmarks.startup.startup
  figure:
    size:
    - 8
    - 2.4
    panels:
    - kind: experiments.benchmarks.shared.bars.values
      title: The whole command, from its start to its exit
      x:
        seconds: First run, which compiles
        later_seconds: Later runs
      label: Time (s)
  more_figures: {}
  paper_figures: {}
  columns:
    later_seconds: The median time of a trial's later runs. The column seconds has
      that of its first run.
    later_runs: How many later runs the trial made.
    measure: Which run was timed.
    value: The median over the trials.
    lowest: The lowest value of one trial.
    highest: The highest value of one trial.
    trials: How many trials there are.
part: null
n_clusters: 3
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
  _target_: data_prep.clean_tables.bundled_table
  name: iris
solver:
  first_run:
    _target_: experiments.benchmarks.startup.first_and_later_runs
    later_runs: 5
    budget: paper
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
