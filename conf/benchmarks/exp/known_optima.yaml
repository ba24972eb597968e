# @package _global_
defaults:
  - override /data: instances
  - override /solver: [estimator, estimator_seeded, descent_relaxed, descent_seeded, kmeans10, kmeans100, kmeans_same_time]

repeats: 3

exp:
  name: known_optima
  description: The estimator against KMeans on instances with a known optimum
  timing: true
  summary: experiments.benchmarks.known_optima.known_optima
  unrepeatable: [kmeans_same_time]
  columns:
    proved_worst_seed: Instances proved optimal, with the seed that proves the fewest.
  parts:
    main:
      solvers: [estimator, descent_relaxed, descent_seeded, kmeans10, kmeans100]
    once:
      solvers: [estimator_seeded, kmeans_same_time]
      repeats: 1
  figure:
    columns: 3
    size: [13.5, 4.2]
    panels:
      - {kind: spread, y: excess}
      - {kind: spread, y: seconds}
      - {kind: experiments.benchmarks.shared.tradeoffs.gap_against_time, where: {solver: estimator}}
