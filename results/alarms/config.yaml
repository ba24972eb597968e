exp:
  name: alarms
  description: The warnings that the riemeans command gives for tables that need no
    cleaning
  paper: null
  timing: false
  parts:
    bundled:
      data:
        _target_: data_prep.clean_tables.bundled_table
        name: iris
      set:
        solver.command_warnings.header_of: null
      grid:
        data.name:
        - iris
        - wine
        - breast_cancer
        - digits
        - diabetes
        - linnerud
        n_clusters:
        - 3
        - 8
    instances:
      grid:
        n_clusters:
        - 3
        - 8
  needs: {}
  unrepeatable: []
  summary: experiments.benchmarks.alarms.topics
  figure:
    size:
    - 8
    - 3.6
    panels:
    - kind: experiments.benchmarks.alarms.warned_tables
      title: Warnings on clean tables
  more_figures: {}
  paper_figures: {}
  columns:
    n_warnings: How many warnings the command gave.
    warning: The text of one of them, in warnings.csv.
    topic: What a warning is about.
    warned: The tables that get such a warning at some K.
    tables: The number of tables.
    warned_tables: The names of those that get it.
    example: The first such warning, after the name of its table.
part: null
n_clusters: null
rank: null
mu: null
init: auto
repeats: 1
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
  _target_: data_prep.clean_tables.clean_instances
  path: null
solver:
  command_warnings:
    _target_: experiments.benchmarks.alarms.run_command
    effort: 0.05
    tol: 0.99
    header_of: null
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
