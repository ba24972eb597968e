# @package _global_
defaults:
  - override /solver: [product, product_warm]

data: {n: 500, gamma: 1.2}
repeats: 10

exp:
  name: warm_start
  paper: The appendix on tuning
  description: Lowering mu in stages from 0.1, against starting at its final value
  parts:  # The setting of global_optimality. The stages begin at the μ of the paper's other runs.
    hundredth:
      set: {mu: 0.01, solver.product_warm.mu_stages: 2}
      trace: {growth: 1.25, stage_ends: true}
    thousandth:
      set: {mu: 0.001, solver.product_warm.mu_stages: 3}
      trace: {growth: 1.25, stage_ends: true}
  figure:
    columns: 2
    size: [10, 6]
    axes:
      n_iter: {label: "Iterations, over all stages"}
    panels:
      - {kind: trace, y: gradient_norm, each: true, where: {part: hundredth}, title: Final μ = 0.01}
      - {kind: trace, y: gradient_norm, each: true, where: {part: thousandth}, title: Final μ = 0.001}
      - {kind: spread, y: n_iter, where: {part: hundredth}, title: Final μ = 0.01}
      - {kind: spread, y: n_iter, where: {part: thousandth}, title: Final μ = 0.001}
