# @package _global_
defaults:
  - override /solver: [product, product_tuned, simplex, nlr, nlr_tuned, kmeans10,
      product_staged, product_tuned_staged, simplex_default, nlr_fastest]

data: {n: 100, gamma: 0.8}
mu: 0.1
repeats: 25
solver:
  nlr: {max_iter: 100000}  # The paper's run of 80,000 iterations is past NLR's own limit.
  simplex: {escape: false}  # Newton's steps alone. The escape is Ward's and Lloyd's work.

exp:
  name: nlr_vs_newton
  paper: Figure 3
  description: Newton against NLR in iterations, time, time per iteration, and time to equal accuracy
  timing: true
  parts:
    accuracy:
      solvers: &as_in_the_paper [product, product_tuned, simplex, nlr, nlr_tuned, kmeans10]
      trace: {growth: 1.15}
    thousand:
      solvers: *as_in_the_paper
      set: {data.n: 1000}
      repeats: 5
      trace: {growth: 1.15}
    ten_thousand:
      solvers: *as_in_the_paper
      set: &ten_thousand {data.n: 10000, solver.nlr.max_iter: 10000, solver.nlr_tuned.max_iter: 10000}
      repeats: 2
      trace: {growth: 1.15}
    # At μ = 0.1 the barrier keeps Newton's method away from the SDP's optimum. These parts lower it.
    equal_hundred:
      solvers: [product, product_staged, product_tuned_staged, simplex_default, nlr, nlr_fastest]
      repeats: 10
      trace: {growth: 1.15}
    equal_thousand:
      solvers: [product_tuned_staged, simplex_default, nlr, nlr_fastest]
      set: {data.n: 1000}
      repeats: 10
      trace: {growth: 1.15}
    equal_ten_thousand:
      solvers: [simplex_default, nlr_fastest]
      set: {data.n: 10000, solver.nlr_fastest.max_iter: 10000}
      repeats: 10
      trace: {growth: 1.15}
    equal_slow:  # Algorithm 1 takes seconds at this size, so it gets only two of those draws.
      solvers: [product_tuned_staged, nlr]
      set: *ten_thousand
      repeats: 2
      trace: {growth: 1.15}
    step_cost:
      solvers: [product, simplex, nlr]  # Tuning does not change the cost of a step.
      cut_short: true
      repeats: 7
      grid:
        data.n: [100, 1000, 3000, 10000, 30000]
      set:
        solver.product.max_iter: 20
        solver.simplex.max_iter: 20
        solver.nlr.max_iter: 300
  figure:
    columns: 3
    size: [11.7, 3.9]
    panels:
      - {kind: trace, x: seconds, y: accuracy, arrivals: true, where: {part: [accuracy, thousand, ten_thousand]}, split: n_samples}
  more_figures:
    equal:
      caption: The same methods at equal accuracy, which is measured against a proved bound on the SDP.
      where: {part: [equal_hundred, equal_thousand, equal_ten_thousand, equal_slow]}
      columns: 3
      note: A method meets a tolerance when its gap to the SDP and its infeasibility are first within it, provided that it ends there too.
      panels:
        - {kind: trace, x: seconds, y: sdp_gap, split: n_samples}
        - {kind: trace, x: seconds, y: sdp_error, split: n_samples}
        - {kind: profile, y: seconds_to_1e-4, split: n_samples}
        - {kind: paired, y: seconds_to_1e-3, against: nlr_fastest, split: n_samples}
    steps:
      columns: 2
      size: [9, 3.9]
      note: The right panel times only a step, so those runs are cut short.
      panels:
        - {kind: trace, y: accuracy, arrivals: true, where: {part: accuracy}, split: n_samples}
        - {kind: curve, x: n_samples, y: seconds_per_iteration, fit: [1000, 30000], slope: 1, where: {part: step_cost}}
  paper_figures:
    figure_3:
      caption: >-
        Newton's method against NLR on a mixture (n = 100, γ = 0.8, μ = 0.1), and the time of a step against n.
        The two end at different points; the figure nlr_vs_newton_equal compares them at equal accuracy.
      where: {solver: [product, nlr]}
      size: [6.5, 2.3]
      panels:
        - {kind: trace, y: accuracy, ends: true, where: {part: accuracy}}
        - {kind: trace, x: seconds, y: accuracy, ends: true, until: 1.2, where: {part: accuracy}}
        - {kind: curve, x: n_samples, y: seconds_per_iteration, fit: [1000, 30000], slope: 1, where: {part: step_cost}}
