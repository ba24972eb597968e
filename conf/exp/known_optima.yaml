# @package _global_
defaults:
  - override /data: instances
  - override /solver: [estimator, estimator_seeded, descent_relaxed, descent_seeded, kmeans10, kmeans100, kmeans_same_time]

repeats: 3

exp:
  name: known_optima
  description: The estimator against KMeans on instances with a known optimum
  timing: true
  summary: experiments.summaries.known_optima
  parts:
    main: {}
  figure:
    columns: 3
    size: [13.5, 3.9]
    panels:
      - {kind: spread, y: excess}
      - {kind: spread, y: seconds}
      - {kind: curve, x: n_clusters, y: gap, where: {solver: estimator}}
