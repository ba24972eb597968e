# @package _global_
defaults:
  - override /solver: [product, simplex, nlr, nlr_tuned, kmeans10]

data: {n: 100, gamma: 0.8}
mu: 0.1
repeats: 25
solver:
  nlr: {max_iter: 100000}  # The paper's run of 80,000 iterations is past NLR's own limit.
  simplex: {escape: false}  # Newton's steps alone. The escape is Ward's and Lloyd's work.

exp:
  name: nlr_vs_newton
  paper: Figure 3
  description: Newton against NLR in iterations, time, and time per iteration
  timing: true
  parts:
    accuracy:
      trace: {growth: 1.15}
    thousand:
      set: {data.n: 1000}
      repeats: 5
      trace: {growth: 1.15}
    ten_thousand:
      set: {data.n: 10000, solver.nlr.max_iter: 10000, solver.nlr_tuned.max_iter: 10000}
      repeats: 2
      trace: {growth: 1.15}
    step_cost:
      solvers: [product, simplex, nlr, nlr_tuned]
      cut_short: true
      repeats: 5
      grid:
        data.n: [100, 1000, 10000, 30000]
      set:
        solver.product.max_iter: 20
        solver.simplex.max_iter: 20
        solver.nlr.max_iter: 300
        solver.nlr_tuned.max_iter: 300
  figure:
    columns: 3
    note: "Top: the paper's axes. Its last panel times only a step, so those runs are cut short. Bottom: the race at each size."
    panels:
      - {kind: trace, y: accuracy, arrivals: true, where: {part: accuracy}, split: n_samples}
      - {kind: trace, x: seconds, y: accuracy, arrivals: true, until: 3, where: {part: accuracy}, split: n_samples}
      - {kind: curve, x: n_samples, y: seconds_per_iteration, fit: true, slope: 1, where: {part: step_cost}}
      - {kind: trace, x: seconds, y: accuracy, arrivals: true, where: {part: [accuracy, thousand, ten_thousand]}, split: n_samples}
