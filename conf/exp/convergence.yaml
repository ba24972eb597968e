# @package _global_
defaults:
  - override /data: cytof
  - override /solver: [product, simplex]

mu: 0.01
repeats: 5
solver:
  simplex: {escape: false}  # Newton's steps alone. The escape is Ward's and Lloyd's work.

exp:
  name: convergence
  paper: Figures 17 to 19
  description: Convergence at the threshold, far below it, and on CyTOF
  parts:
    threshold:
      data: {_target_: data_prep.mixture.mixture, n: 500, gamma: 1.0}
      trace: &thinned {growth: 1.35, tail: 250, eigenvalue: true}
    overlapping:
      data: {_target_: data_prep.mixture.mixture, n: 500, gamma: 0.25}
      trace: *thinned
    cytof:
      trace: *thinned
    himc:
      data: {_target_: data_prep.himc.himc, n: 1800}
      repeats: 3
      trace: *thinned
  figure:
    columns: 3
    panels:
      - {kind: trace, y: loss_gap, each: true, where: {part: threshold}, title: γ = 1.0}
      - {kind: trace, y: gradient_norm, each: true, where: {part: threshold}, title: γ = 1.0}
      - {kind: trace, y: min_eigenvalue, each: true, where: {part: threshold}, title: γ = 1.0}
      - {kind: trace, y: loss_gap, each: true, where: {part: overlapping}, title: γ = 0.25}
      - {kind: trace, y: gradient_norm, each: true, where: {part: overlapping}, title: γ = 0.25}
      - {kind: trace, y: min_eigenvalue, each: true, where: {part: overlapping}, title: γ = 0.25}
      - {kind: trace, y: loss_gap, each: true, where: {part: cytof}, title: Levine cells}
      - {kind: trace, y: gradient_norm, each: true, where: {part: cytof}, title: Levine cells}
      - {kind: trace, y: min_eigenvalue, each: true, where: {part: cytof}, title: Levine cells}
      - {kind: trace, y: loss_gap, each: true, where: {part: himc}, title: HIMC cells}
      - {kind: trace, y: gradient_norm, each: true, where: {part: himc}, title: HIMC cells}
      - {kind: trace, y: min_eigenvalue, each: true, where: {part: himc}, title: HIMC cells}
  paper_figures:
    figure_17:
      caption: Convergence on a mixture at the threshold of exact recovery (n = 500, γ = 1).
      axes: {iteration: {scale: linear}}
      where: {part: threshold, solver: product}
      columns: 2
      size: [6.5, 3.6]
      panels: &convergence
        - {kind: trace, y: loss_gap, each: true}
        - {kind: trace, y: gradient_norm, each: true}
        - {kind: trace, y: min_eigenvalue, each: true}
        - {kind: trace, y: gradient_norm, each: true, last: 30}
    figure_18:
      caption: Convergence on a mixture of low separation (n = 500, γ = 0.25).
      axes: {iteration: {scale: linear}}
      where: {part: overlapping, solver: product}
      columns: 2
      size: [6.5, 3.6]
      panels: *convergence
    figure_19:
      caption: Convergence on the CyTOF cells.
      axes: {iteration: {scale: linear}}
      where: {part: cytof, solver: product}
      columns: 2
      size: [6.5, 3.6]
      panels: *convergence
