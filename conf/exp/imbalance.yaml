# @package _global_
defaults:
  - override /solver: [product, simplex, nlr, nlr_tuned, spectral, spectral_tuned, kmeans_plain, kmeans10]

data: {n: 1000, gamma: 0.8, weights: [10, 20, 20, 50]}
rank: 7
mu: 0.1
repeats: 30

exp:
  name: imbalance
  description: Clusters of 10, 20, 20 and 50 percent, at rank K + 3
  parts:
    ours:
      solvers: [product, simplex]
      trace: {growth: 1.25}
    rivals:
      solvers: [nlr, nlr_tuned, spectral, spectral_tuned, kmeans_plain, kmeans10]
  figure:
    columns: 3
    panels:
      - {kind: spread, y: misclustering}
      - {kind: trace, y: loss_gap, each: true, where: {part: ours}}
      - {kind: trace, y: gradient_norm, each: true, where: {part: ours}}
