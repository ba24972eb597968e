# @package _global_
defaults:
  - override /data: shapes
  - override /solver: [product, simplex, estimator, kmeans10]

repeats: 10
sdp_gap: false  # The labels are the subject, and a bound for each draw would take longer than the solvers.

exp:
  name: kernel
  paper: Figure 11
  description: Circles and moons with the RBF kernel, exact and by Nyström features
  parts:
    exact:
      measures: [experiments.running.measures.points]
      set: {data.features: exact}
      grid:
        data.shape: [circles, moons]
    nystroem:
      measures: [experiments.running.measures.points]
      grid:
        data.n_components: [40, 200]
        data.shape: [circles, moons]
  figure:
    columns: 3
    note: The kernel is exp(−γ‖x − y‖²), with the paper's "bandwidths" as γ, 3 for the circles and 15 for the moons. The errors on the circles are all zero, and not drawn.
    panels:
      - {kind: points, colour: cluster, axes: [x₁, x₂], where: {dataset: circles, part: exact, solver: product}, title: Exact kernel}
      - {kind: points, colour: cluster, axes: [x₁, x₂], where: {dataset: circles, data.n_components: 200, solver: product}, title: Nyström 200}
      - {kind: points, colour: cluster, axes: [x₁, x₂], where: {dataset: circles, data.n_components: 40, solver: product}, title: Nyström 40}
      - {kind: points, colour: cluster, axes: [x₁, x₂], where: {dataset: moons, part: exact, solver: product}, title: Exact kernel}
      - {kind: points, colour: cluster, axes: [x₁, x₂], where: {dataset: moons, data.n_components: 200, solver: product}, title: Nyström 200}
      - {kind: points, colour: cluster, axes: [x₁, x₂], where: {dataset: moons, data.n_components: 40, solver: product}, title: Nyström 40}
      - {kind: spread, y: misclustering, where: {dataset: moons, part: exact}, title: Exact kernel}
      - {kind: spread, y: misclustering, where: {dataset: moons, data.n_components: 200}, title: Nyström 200}
      - {kind: spread, y: misclustering, where: {dataset: moons, data.n_components: 40}, title: Nyström 40}
  paper_figures:
    figure_11:
      caption: Circles and moons, clustered with the RBF kernel at the paper's bandwidths of 3 and 15.
      where: {part: exact, solver: product}
      columns: 2
      size: [6, 2.9]
      panels:
        - {kind: points, colour: cluster, axes: [x₁, x₂], where: {dataset: circles}, title: Circles}
        - {kind: points, colour: cluster, axes: [x₁, x₂], where: {dataset: moons}, title: Moons}
