# @package _global_
defaults:
  - override /solver: [product, simplex]

data: {n: 500, gamma: 1.2}
mu: 0.01
init: random
repeats: 50
solver:
  simplex: {escape: false}  # Newton's steps alone. The escape is Ward's and Lloyd's work.

exp:
  name: global_optimality
  paper: Figures 1, 14 and 15
  description: Do 50 random starts all reach the planted partition?
  parts:
    main:
      same_draw: true
      trace: {growth: 1.35, tail: 250, eigenvalue: true}
      measures: [experiments.paper.measures.curvature, experiments.paper.measures.factor]
  figure:
    columns: 3
    size: [13, 6.6]
    note: A line that ends above a loss of zero is at another local minimum.
    panels:
      - {kind: trace, y: loss_gap, each: true}
      - {kind: trace, y: gradient_norm, each: true}
      - {kind: trace, y: min_eigenvalue, each: true}
      - {kind: trace, y: misclustering, each: true}
      - {kind: experiments.paper.panels.factor_rows, where: {solver: product}}
      - {kind: experiments.paper.panels.membership_distances, where: {solver: product}}
  paper_figures:
    figure_1:
      caption: Fifty random starts on one mixture (n = 500, γ = 1.2, μ = 0.01) converge to second-order critical points. Those that end above zero are at other local minima, with the same labels.
      axes: {iteration: {scale: linear}}
      where: {solver: product}
      columns: 2
      size: [6.5, 3.6]
      panels:
        - {kind: trace, y: loss_gap, each: true}
        - {kind: trace, y: gradient_norm, each: true}
        - {kind: trace, y: min_eigenvalue, each: true}
        - {kind: trace, y: gradient_norm, each: true, last: 30}
    figure_14:
      caption: The first 25 rows of three of the final factors U.
      where: {solver: product}
      size: [5.5, 2.8]
      panels:
        - {kind: experiments.paper.panels.factor_rows}
    figure_15:
      caption: The distances between the final membership matrices, sorted by the smallest Hessian eigenvalue.
      where: {solver: product}
      size: [4.2, 3.3]
      panels:
        - {kind: experiments.paper.panels.membership_distances}
