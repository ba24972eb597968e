# @package _global_
defaults:
  - override /solver: [product, simplex, kmeans10, estimator]

data: {n: 1000, gamma: 0.8}
mu: 0.1
repeats: 10
solver:
  simplex: {escape: false}  # Newton's steps alone. The escape is Ward's and Lloyd's work.
  estimator: {tol: 5.0e-4}  # It gives the cheapest known partition, and a bound on the optimum.

exp:
  name: misspecified_k
  paper: Figure 7
  description: Asking for 3 or 5 clusters where there are 4
  parts:
    main:
      trace: {growth: 1.35, tail: 250}
      grid:
        n_clusters: [3, 5]
  figure:
    columns: 3
    panels:
      - {kind: spread, y: nmi, where: {n_clusters: 3}, title: K = 3}
      - {kind: trace, y: loss_gap, each: true, where: {n_clusters: 3}, title: K = 3}
      - {kind: trace, y: gradient_norm, each: true, where: {n_clusters: 3}, title: K = 3}
      - {kind: spread, y: nmi, where: {n_clusters: 5}, title: K = 5}
      - {kind: trace, y: loss_gap, each: true, where: {n_clusters: 5}, title: K = 5}
      - {kind: trace, y: gradient_norm, each: true, where: {n_clusters: 5}, title: K = 5}
  paper_figures:
    figure_7:
      caption: Asking for three clusters (top) and for five (bottom) where there are four.
      axes: {iteration: {scale: linear}}
      where: {solver: product}
      size: [6.5, 3.8]
      panels:
        - {kind: spread, y: nmi, where: {n_clusters: 3}, title: K = 3}
        - {kind: trace, y: loss_gap, each: true, where: {n_clusters: 3}, title: K = 3}
        - {kind: trace, y: gradient_norm, each: true, where: {n_clusters: 3}, title: K = 3}
        - {kind: spread, y: nmi, where: {n_clusters: 5}, title: K = 5}
        - {kind: trace, y: loss_gap, each: true, where: {n_clusters: 5}, title: K = 5}
        - {kind: trace, y: gradient_norm, each: true, where: {n_clusters: 5}, title: K = 5}
