# @package _global_
defaults:
  - override /data: cytof
  - override /solver: [product, simplex]

mu: 0.01
repeats: 5

exp:
  name: convergence
  description: Convergence at the threshold, far below it, and on CyTOF
  parts:
    threshold:
      data: {_target_: data_prep.mixture.mixture, n: 500, gamma: 1.0}
      trace: {eigenvalue: true}
    overlapping:
      data: {_target_: data_prep.mixture.mixture, n: 500, gamma: 0.25}
      trace: {eigenvalue: true}
    cytof:
      trace: {eigenvalue: true}
  figure:
    columns: 3
    panels:
      - {kind: trace, y: loss_gap, each: true, where: {part: threshold}, title: γ = 1.0}
      - {kind: trace, y: gradient_norm, each: true, where: {part: threshold}, title: γ = 1.0}
      - {kind: trace, y: min_eigenvalue, each: true, where: {part: threshold}, title: γ = 1.0}
      - {kind: trace, y: loss_gap, each: true, where: {part: overlapping}, title: γ = 0.25}
      - {kind: trace, y: gradient_norm, each: true, where: {part: overlapping}, title: γ = 0.25}
      - {kind: trace, y: min_eigenvalue, each: true, where: {part: overlapping}, title: γ = 0.25}
      - {kind: trace, y: loss_gap, each: true, where: {part: cytof}, title: CyTOF}
      - {kind: trace, y: gradient_norm, each: true, where: {part: cytof}, title: CyTOF}
      - {kind: trace, y: min_eigenvalue, each: true, where: {part: cytof}, title: CyTOF}
