# @package _global_
defaults:
  - override /data: benchmark
  - override /solver: [estimator, estimator_relaxed, estimator_seeded, descent_relaxed, descent_seeded, prices_own, prices_multipliers]

repeats: 1

exp:
  name: ablation
  description: What the relaxation adds to fit, as a start and as the first prices
  timing: true
  summary: experiments.reporting.summaries.estimator.ablation
  columns:
    adjusted_rand: The adjusted Rand index against the true classes; in the summary, its mean.
    at_lowest: Draws within 1e-4 of the lowest cost that any method reached on them.
    mean_above_lowest: The cost over that lowest, less 1.
    median_seconds_to_proof: Over the draws that were proved.
  parts:
    standard:
      solvers: &starts [estimator, estimator_relaxed, estimator_seeded, descent_relaxed, descent_seeded]
    wide:
      solvers: *starts
      set:  # The wide cases compare the search alone, since their bounds take longer than it does.
        data.cases: wide
        solver.estimator.tol: 1.0
        solver.estimator_relaxed.tol: 1.0
        solver.estimator_seeded.tol: 1.0
    noisy:
      data: {_target_: data_prep.landscape.noisy_mixture, n: 1000, d: 1000, n_clusters: 5, distance: 4.5}
      solvers: *starts
      set: {solver.estimator.tol: 1.0, solver.estimator_relaxed.tol: 1.0, solver.estimator_seeded.tol: 1.0}
      repeats: 5
      measures: [experiments.running.quality.adjusted_rand]
    first_prices:
      solvers: [prices_own, prices_multipliers]
  figure:
    columns: 2
    size: [12, 7.5]
    axes:
      adjusted_rand: {label: Adjusted Rand index}
    panels:
      - {kind: spread, y: excess, where: {part: standard}, title: Standard instances}
      - {kind: spread, y: seconds, where: {part: standard}, title: "Standard instances, with the bound"}
      - {kind: spread, y: adjusted_rand, where: {part: noisy}, title: "Noise: n = d = 1,000, K = 5"}
      - {kind: spread, y: seconds, where: {part: first_prices}, title: "Standard instances, the bound alone"}
