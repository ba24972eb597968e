# @package _global_
defaults:
  - override /data: balanced
  - override /solver: [estimator_equal, estimator_unbounded, estimator_equal_quick, estimator_capacities, certify_equal, kmeans_constrained, kmeans_constrained1]

repeats: 1
threads: 1  # The rival works on one core, so beside it we have one too.

exp:
  name: sizes
  description: Clusters of equal size, and capacities, beside k-means-constrained and a fit without limits
  timing: true
  summary: experiments.benchmarks.sizes.ratios
  needs: {kmeans_constrained: k_means_constrained, kmeans_constrained1: k_means_constrained}
  columns:
    size_range: The rows of the largest cluster less those of the smallest.
    default_cost: Our cost at the defaults, at which the bound may meet a cheaper partition. The column cost is that of the search alone.
    cost_ratio: Our cost over that of k-means-constrained, with ten starts, or with one in the part workloads.
    time_ratio: Our time over that of k-means-constrained, likewise.
    times_free: Our time over that of our fit without limits.
    above_split: The share by which the weighted cost exceeds that of a further descent in which rows may split.
    fullest: The largest total weight of a cluster, over the capacity.
    exponent: In the parts on growth, whose fits have effort 0, the slope of the time against the size that varies, on logarithmic axes.
  parts:
    instances:
      solvers: [estimator_equal, kmeans_constrained]
      set: {time_limit: 12}
      measures: &sizes [experiments.benchmarks.sizes.size_range]
    gaps:
      solvers: [certify_equal]
      set: {time_limit: 300}
      measures: *sizes
    digits:
      solvers: [estimator_equal, estimator_equal_quick, kmeans_constrained, kmeans_constrained1]
      set: {data.cases: [[digits, 10]]}
      measures: *sizes
    workloads:  # Ten starts would take eight minutes.
      solvers: [estimator_equal, estimator_equal_quick, kmeans_constrained1]
      set: {data.cases: [[letter, 26], [d15112, 25]]}
      measures: *sizes
    birch:
      solvers: [estimator_equal, estimator_unbounded]
      set: {data.cases: [[birch1, 100]]}
      measures: &memory [experiments.benchmarks.sizes.size_range, experiments.running.measures.peak_memory]
    million:  # Thirty groups, so that a hundred clusters are not equal by themselves.
      data: {_target_: data_prep.standard.blobs, n: 1000000, d: 16, n_clusters: 30, spread: 3.0}
      solvers: [estimator_equal, estimator_unbounded]
      set: {n_clusters: 100}
      measures: *memory
    capacities:
      solvers: [estimator_capacities]
      set: &map {data.cases: [[d15112, 25]]}
      repeats: 3
    map:
      solvers: [estimator_equal]
      set: *map
      measures: [experiments.running.measures.points]
    growth_in_n:  # The default effort adds a quota of moves, which would hide the growth at these sizes.
      data: {_target_: experiments.benchmarks.sizes.noise, n: 5000, d: 8, skew: 0.0}
      solvers: [estimator_equal_quick]
      grid:
        data.skew: [0.0, 1.5]
        data.n: [5000, 20000, 80000, 320000]
      measures: *sizes
    growth_in_k:
      data: {_target_: experiments.benchmarks.sizes.noise, n: 10000, d: 8, skew: 0.0}
      solvers: [estimator_equal_quick]
      grid:
        data.skew: [0.0, 1.5]
        n_clusters: [5, 20, 80, 320]
      measures: *sizes
    groups_of_four:
      data: {_target_: experiments.benchmarks.sizes.small_groups, n: 500, d: 2, size: 4}
      solvers: [estimator_equal_quick]
      grid:
        data.n: [500, 1000, 2000, 4000]
      measures: *sizes
  figure:
    columns: 4
    size: [14, 4.4]
    axes:
      above_best: {label: "Cost above the lowest seen, relative", scale: symlog, linear_below: 1.0e-4}
    panels:
      - {kind: experiments.benchmarks.shared.tradeoffs.cost_against_time, where: {part: [digits, workloads]}, split: dataset}
      - {kind: experiments.benchmarks.shared.tradeoffs.gap_against_time, where: {solver: certify_equal}, title: The balanced instances}
  more_figures:
    growth:
      columns: 3
      size: [11.5, 6.4]
      note: Each fit has clusters of equal size, effort 0 and one core. Skewed rows are exp(1.5 z) for normal z.
      panels:
        - &rows {kind: curve, x: n_samples, y: seconds, fit: true, where: {part: growth_in_n, data.skew: 0.0}, title: "Normal rows, d = 8, K = 20"}
        - &clusters {kind: curve, x: n_clusters, y: seconds, fit: true, where: {part: growth_in_k, data.skew: 0.0}, title: "Normal rows, n = 10,000, d = 8"}
        - {<<: *rows, where: {part: groups_of_four}, title: "Groups of four in the plane: K = n/4"}
        - {<<: *rows, where: {part: growth_in_n, data.skew: 1.5}, title: "Skewed rows, d = 8, K = 20"}
        - {<<: *clusters, where: {part: growth_in_k, data.skew: 1.5}, title: "Skewed rows, n = 10,000, d = 8"}
    territories:
      columns: 1
      size: [6, 7.5]
      panels:
        - {kind: experiments.benchmarks.sizes.territories, where: {part: map}, title: "d15112, the towns of Germany, in equal territories"}
