# @package _global_
defaults:
  - override /solver: [product, simplex, kmeans10]

data: {n: 500, gamma: 0.8}
init: random
repeats: 10
solver:
  simplex: {escape: false}  # Newton's steps alone. The escape is Ward's and Lloyd's work.

exp:
  name: hyperparameters
  paper: Figure 6
  description: The phase transition in mu, and the effect of the rank
  parts:
    mu:
      trace: {growth: 1000}  # Little more than the start, for the paper's rule of thumb on μ.
      grid:
        mu: [0.01, 0.03, 0.1, 0.2, 0.3, 0.5, 1.0, 3.0, 10.0]
    rank_small_mu:
      set: {mu: 0.1}
      grid:
        rank: [5, 6, 7, 8, 10]
    rank_large_mu:
      set: {mu: 1.0}
      grid:
        rank: [5, 6, 7, 8, 10]
  figure:
    columns: 3
    share_y: true
    panels:
      - {kind: curve, x: mu, y: misclustering, where: {part: mu}, title: r = 5}
      - {kind: curve, x: rank, y: misclustering, where: {part: rank_small_mu}, title: μ = 0.1}
      - {kind: curve, x: rank, y: misclustering, where: {part: rank_large_mu}, title: μ = 1}
  paper_figures:
    figure_6:
      caption: The error against the barrier weight μ, and against the rank r at a small and at a large μ.
      where: {solver: product}
      share_y: true
      size: [6.5, 2.1]
      panels:
        - {kind: curve, x: mu, y: misclustering, where: {part: mu}, title: r = 5}
        - {kind: curve, x: rank, y: misclustering, where: {part: rank_small_mu}, title: μ = 0.1}
        - {kind: curve, x: rank, y: misclustering, where: {part: rank_large_mu}, title: μ = 1}
