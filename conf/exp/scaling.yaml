# @package _global_
defaults:
  - override /solver: [product, simplex]

data: {n: 1000, gamma: 0.8}
mu: 0.1
repeats: 5
solver:
  product: {max_iter: 20}
  simplex: {max_iter: 20, escape: false}

exp:
  name: scaling
  paper: Figure 13
  description: Time per iteration against the rank and the dimension
  timing: true
  parts:
    rank:
      cut_short: true
      repeats: 30  # These runs take some 20 ms each, so their times scatter the most.
      grid:
        rank: [5, 6, 7, 8, 10]
    high_rank:
      cut_short: true
      grid:
        rank: [12, 14, 17, 20]
    dimension:
      cut_short: true
      grid:
        data.d: [10, 14, 20, 28, 40, 56, 80, 112, 160]
  figure:
    columns: 2
    note: Runs are cut short on purpose, since only a step is timed.
    panels:
      - {kind: curve, x: rank, y: seconds_per_iteration, fit: [5, 10], slope: 3, where: {part: [rank, high_rank]}, title: d = 10}
      - {kind: curve, x: n_features, y: seconds_per_iteration, fit: [10, 160], slope: 1, where: {part: dimension}, title: r = 5}
  paper_figures:
    figure_13:
      caption: The time of a step against the rank and the dimension, at n = 1,000.
      where: {solver: product}
      columns: 2
      size: [5.5, 2.3]
      panels:
        - {kind: curve, x: rank, y: seconds_per_iteration, fit: [5, 10], slope: 3, where: {part: [rank, high_rank]}}
        - {kind: curve, x: n_features, y: seconds_per_iteration, fit: [10, 160], slope: 1, where: {part: dimension}}
