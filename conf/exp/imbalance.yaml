# @package _global_
defaults:
  - override /solver: [product, simplex, nlr, nlr_tuned, spectral, spectral_tuned, kmeans_plain, kmeans1, kmeans10, pca_kmeans, estimator]

data: {n: 1000, gamma: 0.8, weights: [10, 20, 20, 50]}
rank: 7
mu: 0.1
repeats: 50
solver:
  simplex: {escape: false}  # Newton's steps alone. The escape is Ward's and Lloyd's work.
  estimator: {tol: 1.0}  # Only its labels are scored.

exp:
  name: imbalance
  paper: Figure 12
  description: Clusters of 10, 20, 20 and 50 percent, at rank K + 3; and equal clusters in much noise
  columns:
    adjusted_rand: The adjusted Rand index against the true classes.
  parts:
    ours:
      solvers: [product, simplex]
      trace: {growth: 1.5, tail: 100}
    rivals:
      solvers: [nlr, nlr_tuned, spectral, spectral_tuned, kmeans_plain, kmeans1, kmeans10]
    noisy:
      data: {_target_: data_prep.landscape.noisy_mixture, n: 1000, d: 1000, n_clusters: 5, distance: 4.5}
      set: {rank: null, mu: null}
      solvers: [simplex, spectral_tuned, kmeans_plain, kmeans1, kmeans10, pca_kmeans, estimator]
      repeats: 10
      measures: [experiments.running.measures.adjusted_rand]
  figure:
    columns: 2
    size: [11.5, 7.5]
    axes:
      adjusted_rand: {label: Adjusted Rand index}
    panels:
      - {kind: spread, y: misclustering, where: {part: [ours, rivals]}, title: Imbalanced clusters}
      - {kind: spread, y: adjusted_rand, where: {part: noisy}, title: "Noise: n = d = 1,000, K = 5, centres 4.5 apart"}
      - {kind: trace, y: loss_gap, each: true, where: {part: ours}, title: Imbalanced clusters}
      - {kind: trace, y: gradient_norm, each: true, where: {part: ours}, title: Imbalanced clusters}
  paper_figures:
    figure_12:
      caption: The error and the convergence on clusters of 10, 20, 20 and 50 percent of 1,000 rows, at rank K + 3.
      axes: {iteration: {scale: linear}}
      where: {part: [ours, rivals], solver: product}
      columns: 2
      size: [6.5, 3.6]
      panels:
        - {kind: spread, y: misclustering, where: {solver: [product, nlr, spectral]}}
        - {kind: trace, y: loss_gap, each: true}
        - {kind: trace, y: gradient_norm, each: true}
        - {kind: trace, y: gradient_norm, each: true, last: 30}
