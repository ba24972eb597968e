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
    other_guesses:  # The paper gives no n, γ or μ here, so a verdict must also hold at those of its Figure 3.
      solvers: [product, rtr, cg_default]
      set: {data.n: 100, data.gamma: 0.8}
      grid:
        mu: [0.1, 0.01]
  figure:
    columns: 3
    note: Against iterations, the cubic model's lines lie close under those of the product form.
    panels:
      - {kind: trace, y: loss_gap, each: true, where: {part: main}}
      - {kind: trace, y: gradient_norm, each: true, where: {part: main}}
      - {kind: trace, x: seconds, y: gradient_norm, each: true, where: {part: main}}
  paper_figures:
    figure_5:
      caption: Newton's method against Riemannian trust regions on a mixture.
      where: {solver: [product, rtr]}
      columns: 2
      size: [5.5, 2.4]
      panels:
        - {kind: trace, y: loss_gap, each: true, where: {part: main}}
        - {kind: trace, y: gradient_norm, each: true, where: {part: main}}
