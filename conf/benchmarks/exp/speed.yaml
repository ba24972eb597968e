# @package _global_
defaults:
  - override /data: cytof
  - override /solver: [simplex, simplex_random, simplex_no_escape, product, product_tuned, nlr, nlr_tuned, sdp, syrk, estimator, estimator_unbounded, kmeans10, kmeans100]

data: {n: 658}
repeats: 5
solver:  # Every factor has the rank of `solve`, K + 1, which is cheaper for NLR than its own 2K.
  nlr: {rank: 5}
  nlr_tuned: {rank: 5}

sdp_gap: false  # The bound would take far longer than the solvers.

exp:
  name: speed
  description: Time against size, each method measured beside its rivals
  timing: true
  summary: experiments.benchmarks.speed.ratios
  parts:
    small:
      data: {_target_: data_prep.mixture.mixture, n: 1000, gamma: 0.8}
      solvers: [product, simplex, simplex_random, nlr, nlr_tuned]
      trace: &clock {growth: 2, records: true}
      measures: &memory [experiments.running.measures.peak_memory]
    large:
      data: {_target_: data_prep.mixture.mixture, n: 100000, gamma: 0.8}
      solvers: [simplex, simplex_random, nlr_tuned, syrk, estimator]
      set: {solver.nlr_tuned.max_iter: 2000}  # It meets the rule near 1,100; the rest settles the best value.
      trace: *clock
      measures: *memory
    million:
      data: {_target_: data_prep.mixture.mixture, n: 1000000, gamma: 0.8}
      solvers: [simplex, estimator]
      trace: *clock
      measures: *memory
    cytof:
      solvers: [simplex, simplex_random, nlr_tuned]
      repeats: 20
      trace: *clock
      measures: *memory
    tiny:
      data: {_target_: data_prep.mixture.mixture, n: 200, gamma: 0.8}
      solvers: [product, simplex, nlr_tuned]
      trace: *clock
      measures: *memory
    dense:  # SCS has no callback, so it runs at several tolerances, and the fastest that meets the rule counts.
      data: {_target_: data_prep.mixture.mixture, n: 200, gamma: 0.8}
      solvers: [sdp]
      grid:
        solver.sdp.tol: [1.0e-3, 3.0e-4, 1.0e-4, 1.0e-5]
    proved:
      data: {_target_: data_prep.mixture.mixture, n: 1000000, gamma: 1.5}
      solvers: [estimator, kmeans10]
      measures: *memory
    digits:
      data: {_target_: data_prep.standard.digits}
      solvers: [estimator, estimator_unbounded, kmeans100]
    wide:
      data: {_target_: data_prep.standard.blobs, n: 20000, d: 768, n_clusters: 10, spread: 30.0}
      solvers: [estimator, kmeans10]
    many:
      data: {_target_: data_prep.standard.blobs, n: 100000, d: 50, n_clusters: 50, spread: 8.0}
      solvers: [estimator, kmeans10]
    algorithm1:
      data: {_target_: data_prep.mixture.mixture, n: 500, gamma: 1.2}
      solvers: [simplex, simplex_no_escape, product, product_tuned]
      set: {mu: 0.01}
    iterations:
      data: {_target_: data_prep.mixture.mixture, n: 500, gamma: 1.2}
      solvers: [simplex, simplex_random]
      repeats: 9
      grid:
        data.n: [500, 10000, 100000]
  figure:
    columns: 2
    size: [11, 7.6]
    note: >-
      The first three panels are on mixtures with K = 4, d = 10 and γ = 0.8, at rank 5.
      The mixture of the last panel has γ = 1.5.
    panels:
      - kind: experiments.benchmarks.shared.clock.time_to_rule
        title: Until feasible and within 1e-4 of the best value
        where: {part: [tiny, dense, small, large, million], solver: [product, simplex, simplex_random, nlr, nlr_tuned, sdp]}
      - kind: curve
        title: Until the method stops
        x: n_samples
        y: seconds
        where: &sizes {part: [tiny, small, large, million], solver: [product, simplex, simplex_random, nlr, nlr_tuned, estimator]}
      - {kind: curve, title: Peak memory, x: n_samples, y: peak_bytes, where: *sizes}
      - {kind: experiments.benchmarks.speed.times_by_problem, title: The estimator against K-means++, where: {part: [proved, digits, wide, many]}}
