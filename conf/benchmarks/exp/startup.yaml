# @package _global_
defaults:
  - override /data: bundled_table  # The proof for Iris needs the price bound, so every stage of a fit runs.
  - override /solver: [first_run]

n_clusters: 3
repeats: 3  # Each trial starts with an empty cache of kernels.

exp:
  name: startup
  description: The time of the riemeans command on Iris, before and after its kernels are compiled
  timing: true
  summary: experiments.benchmarks.startup.startup
  columns:
    later_seconds: The median time of a trial's later runs. The column seconds has that of its first run.
    later_runs: How many later runs the trial made.
    measure: Which run was timed.
    value: The median over the trials.
    lowest: The lowest value of one trial.
    highest: The highest value of one trial.
    trials: How many trials there are.
  parts:
    main: {}
  figure:
    size: [8, 2.4]
    panels:
      - kind: experiments.benchmarks.shared.bars.values
        title: The whole command, from its start to its exit
        x: {seconds: "First run, which compiles", later_seconds: Later runs}
        label: Time (s)
