# @package _global_
defaults:
  - override /data: clean_instances
  - override /solver: [command_warnings]

repeats: 1  # The command has a fixed seed of its own.

exp:
  name: alarms
  description: The warnings that the riemeans command gives for tables that need no cleaning
  summary: experiments.benchmarks.alarms.topics
  columns:
    n_warnings: How many warnings the command gave.
    warning: The text of one of them, in warnings.csv.
    topic: What a warning is about.
    warned: The tables that get such a warning at some K.
    tables: The number of tables.
    warned_tables: The names of those that get it.
    example: The first such warning, after the name of its table.
  parts:
    bundled:
      data: {_target_: data_prep.clean_tables.bundled_table, name: iris}
      set:
        solver.command_warnings.header_of: ${oc.select:data.name,null}
      grid:
        data.name: [iris, wine, breast_cancer, digits, diabetes, linnerud]
        n_clusters: &counts [3, 8]
    instances:
      grid: {n_clusters: *counts}
  figure:
    size: [8, 3.6]
    panels:
      - {kind: experiments.benchmarks.alarms.warned_tables, title: Warnings on clean tables}
