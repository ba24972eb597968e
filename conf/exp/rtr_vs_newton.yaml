# @package _global_
defaults:
  - override /solver: [product, cubic, simplex, rtr, cg, cg_default, gradient_descent]

data: {n: 500, gamma: 1.2}
mu: 0.1
init: random
repeats: 5
solver:
  simplex: {escape: false}  # Newton's steps alone. The escape is Ward's and Lloyd's work.

exp:
  name: rtr_vs_newton
  paper: Figure 5
  description: Pymanopt's trust regions, CG and gradient descent on the same problem
  timing: true
  parts:
    main:
      trace: true
  figure:
    columns: 3
    note: Against iterations, the cubic model's lines lie close under those of the product form.
    panels:
      - {kind: trace, y: loss_gap, each: true}
      - {kind: trace, y: gradient_norm, each: true}
      - {kind: trace, x: seconds, y: gradient_norm, each: true}
  paper_figures:
    figure_5:
      caption: Newton's method against Riemannian trust regions on a mixture.
      where: {solver: [product, rtr]}
      columns: 2
      size: [5.5, 2.4]
      panels:
        - {kind: trace, y: loss_gap, each: true}
        - {kind: trace, y: gradient_norm, each: true}
