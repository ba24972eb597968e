# @package _global_
defaults:
  - override /data: cytof
  - override /solver: [simplex, simplex_no_escape, nlr_tuned]

data: {n: 658}
repeats: 5
solver:
  nlr_tuned: {rank: 5}  # The rank of `solve`, K + 1, which is cheaper for NLR than its own 2K.

sdp_gap: false  # The bound would take far longer than the solvers.

exp:
  name: solver_speed
  description: The time of the simplex form to its own convergence, against NLR and as the data gets wider
  timing: true
  summary: experiments.benchmarks.solver_speed.ratios
  parts:
    small:
      data: {_target_: data_prep.mixture.mixture, n: 1000, gamma: 0.8}
      repeats: 15
      trace: &clock {growth: 2, records: true}
    large:
      data: {_target_: data_prep.mixture.mixture, n: 100000, gamma: 0.8}
      set: {solver.nlr_tuned.max_iter: 2000}  # It meets the rule near 1,100; the rest settles the best value.
      trace: *clock
    cytof:
      repeats: 20
      trace: *clock
    wide:
      data: {_target_: data_prep.mixture.mixture, n: 2000, n_clusters: 10, d: 25, gamma: 1.2}
      solvers: [simplex]
      repeats: 11  # The narrow runs take hundredths of a second, and vary threefold.
      measures: [experiments.running.measures.peak_memory]
      grid:
        data.d: [25, 200, 800, 8000]
    overlapping:  # Below the threshold the relaxation is not tight, and each step takes more products.
      data: {_target_: data_prep.mixture.mixture, n: 2000, n_clusters: 10, d: 25, gamma: 0.5}
      solvers: [simplex]
      repeats: 3
      grid:
        data.d: [25, 800]
  figure:
    columns: 2
    size: [11, 7.6]
    panels:
      - {kind: curve, title: "Until converged; n = 2,000, K = 10, γ = 1.2", x: n_features, y: seconds, where: {part: wide}}
      - {kind: curve, title: Peak memory of the same runs, x: n_features, y: peak_bytes, where: {part: wide}}
      - kind: curve
        title: Until converged; K = 4, d = 10, γ = 0.8
        x: n_samples
        y: n_iter
        where: {part: [small, large], solver: [simplex, simplex_no_escape]}
      - kind: experiments.benchmarks.shared.clock.time_to_rule
        title: Until feasible and within 1e-4 of the best value
        where: {part: [small, large]}
