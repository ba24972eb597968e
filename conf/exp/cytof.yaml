# @package _global_
defaults:
  - override /data: cytof
  - override /solver: [product, simplex, nlr, nlr_tuned, spectral, spectral_tuned, nmf, nmf_tuned, kmeans_plain, kmeans1, kmeans10, estimator]

repeats: 50
solver:
  estimator: {tol: 1.0e-3}  # Its bound tells a solver's error from the objective's.

exp:
  name: cytof
  paper: Figure 2
  description: Error and recovery on draws of CyTOF cells, and how near the optimum each method is proved to be
  summary: experiments.paper.summaries.errors
  columns:
    median_misclustering: Over draws.
    median_above_best: The cost over the lowest that any method found on that draw, less 1.
    median_proved_gap: 1 less the estimator's lower bound over the method's cost. If it is small, the error is the objective's.
  parts:
    main: {}
    himc:
      data: {_target_: data_prep.himc.himc, n: 1800}
      set: {solver.spectral.bandwidth: null}  # At the bandwidth that suits Levine's cells, the kernel vanishes on some of these.
      solvers: [product, simplex, nlr, nlr_tuned, spectral, nmf, nmf_tuned, kmeans_plain, kmeans1, kmeans10, estimator]
  figure:
    columns: 2
    size: [10, 4.6]
    panels:
      - {kind: spread, y: misclustering, where: {part: main}, title: Levine cells}
      - {kind: spread, y: z_distance, where: {part: main}, title: Levine cells}
  more_figures:
    himc:
      where: {part: himc}
      note: &rescaled Spectral clustering gets the HIMC cells at the scale that its bandwidth assumes.
      columns: 2
      size: [10, 4.6]
      panels:
        - {kind: spread, y: misclustering, title: HIMC cells}
        - {kind: spread, y: z_distance, title: HIMC cells}
    rounded:
      columns: 2
      size: [10, 4.6]
      panels:
        - {kind: spread, y: z_distance_rounded, where: {part: main}, title: Levine cells}
        - {kind: spread, y: z_distance_rounded, where: {part: himc}, title: HIMC cells}
  paper_figures:
    figure_2:
      caption: The error and the recovery of the true membership matrix on 50 draws of CyTOF cells, from each of two data sets.
      where: {solver: [product, nlr, spectral, nmf, kmeans1]}
      columns: 2
      size: [6.5, 3.7]
      note: *rescaled
      panels:
        - {kind: spread, y: misclustering, where: {part: main}, title: Levine cells}
        - {kind: spread, y: z_distance, where: {part: main}, title: Levine cells}
        - {kind: spread, y: misclustering, where: {part: himc}, title: HIMC cells}
        - {kind: spread, y: z_distance, where: {part: himc}, title: HIMC cells}
