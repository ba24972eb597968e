# @package _global_
defaults:
  - override /solver: [product, simplex, kmeans10]

repeats: 20
sdp_gap: false  # Below the threshold the bound converges slowly, and would take far longer than the solvers.
solver:
  simplex: {escape: false}  # Newton's steps alone. The escape is Ward's and Lloyd's work.

exp:
  name: phase_transition
  paper: The threshold of exact recovery
  description: Exact recovery against the separation and the sample size
  parts:
    main:
      grid:
        data.n: [100, 300, 1000]
        data.gamma: [0.25, 0.5, 0.75, 1.0, 1.25, 1.5]
  figure:
    columns: 3
    panels:
      - {kind: curve, x: data.gamma, y: exact, mean: true, mark: {1.0: threshold}, split: n_samples}
      - {kind: curve, x: data.gamma, y: misclustering, mean: true, mark: {1.0: threshold}, split: n_samples}
  more_figures:
    map:
      columns: 3
      panels:
        - {kind: heat_map, x: data.gamma, y: n_samples, value: exact, mean: true, split: solver}
