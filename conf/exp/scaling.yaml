# @package _global_
defaults:
  - override /solver: [product, simplex]

data: {n: 1000, gamma: 0.8}
mu: 0.1
repeats: 7
solver:
  product: {max_iter: 30}
  simplex: {max_iter: 30, escape: false}

exp:
  name: scaling
  paper: Figure 13
  description: Time per iteration against the rank and the dimension
  timing: true
  parts:
    rank:
      cut_short: true
      grid:
        rank: [5, 7, 10, 14, 20]
    dimension:
      cut_short: true
      grid:
        data.d: [10, 20, 40, 80, 160]
  figure:
    columns: 2
    note: Runs are cut short on purpose, since only a step is timed.
    panels:
      - {kind: curve, x: rank, y: seconds_per_iteration, fit: true, slope: 3, where: {part: rank}, title: d = 10}
      - {kind: curve, x: n_features, y: seconds_per_iteration, fit: true, slope: 1, where: {part: dimension}, title: r = 5}
