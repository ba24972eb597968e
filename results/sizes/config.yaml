exp:
  name: sizes
  description: Clusters of equal size, and capacities, beside k-means-constrained
    and a fit without limits
  paper: null
  timing: true
  parts:
    instances:
      solvers:
      - estimator_equal
      - kmeans_constrained
      set:
        time_limit: 12
      measures:
      - experiments.sizes.size_range
    gaps:
      solvers:
      - certify_equal
      set:
        time_limit: 300
      measures:
      - experiments.sizes.size_range
    digits:
      solvers:
      - estimator_equal
      - estimator_equal_quick
      - kmeans_constrained
      - kmeans_constrained1
      set:
        data.cases:
        - - digits
          - 10
      measures:
      - experiments.sizes.size_range
    workloads:
      solvers:
      - estimator_equal
      - estimator_equal_quick
      - kmeans_constrained1
      set:
        data.cases:
        - - letter
          - 26
        - - d15112
          - 25
      measures:
      - experiments.sizes.size_range
    birch:
      solvers:
      - estimator_equal
      - estimator_unbounded
      set:
        data.cases:
        - - birch1
          - 100
      measures:
      - experiments.sizes.size_range
      - experiments.running.measures.peak_memory
    million:
      data:
        _target_: data_prep.standard.blobs
        n: 1000000
        d: 16
        n_clusters: 30
        spread: 3.0
      solvers:
      - estimator_equal
      - estimator_unbounded
      set:
        n_clusters: 100
      measures:
      - experiments.sizes.size_range
      - experiments.running.measures.peak_memory
    capacities:
      solvers:
      - estimator_capacities
      set:
        data.cases:
        - - d15112
          - 25
      repeats: 3
    map:
      solvers:
      - estimator_equal
      set:
        data.cases:
        - - d15112
          - 25
      measures:
      - experiments.running.measures.points
  needs:
    kmeans_constrained: k_means_constrained
    kmeans_constrained1: k_means_constrained
  summary: experiments.reporting.summaries.sizes.ratios
  figure:
    columns: 4
    size:
    - 14
    - 4.4
    axes:
      above_best:
        label: Cost above the lowest seen, relative
        scale: symlog
        linear_below: 0.0001
    panels:
    - kind: experiments.reporting.plots.tradeoffs.cost_against_time
      where:
        part:
        - digits
        - workloads
      split: dataset
    - kind: experiments.reporting.plots.tradeoffs.gap_against_time
      where:
        solver: certify_equal
      title: The balanced instances
  more_figures:
    territories:
      columns: 1
      size:
      - 6
      - 7.5
      panels:
      - kind: experiments.reporting.plots.territories.territories
        where:
          part: map
        title: d15112, the towns of Germany, in equal territories
  paper_figures: {}
  columns:
    size_range: The rows of the largest cluster less those of the smallest.
    default_cost: Our cost at the defaults. The column cost is that with tol=1, which
      searches less.
    cost_ratio: Our cost over that of k-means-constrained, with ten starts, or with
      one in the part workloads.
    time_ratio: Our time over that of k-means-constrained, likewise.
    times_free: Our time over that of our fit without limits.
    above_split: The share by which the weighted cost exceeds that of a further descent
      in which rows may split.
    fullest: The largest total weight of a cluster, over the capacity.
part: null
n_clusters: null
rank: null
mu: null
init: auto
repeats: 1
seed: 0
threads: 1
time_limit: null
out: .
force: true
reference: true
aside: false
reuse: false
shards: 1
shard: 0
data:
  _target_: data_prep.balanced.balanced
  cases: null
  path: data
solver:
  estimator_equal:
    _target_: experiments.sizes.equal_sizes
    effort: 1.0
  estimator_unbounded:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: auto
    effort: 1.0
    tol: 1.0
  estimator_equal_quick:
    _target_: experiments.sizes.equal_sizes
    effort: 0.0
  estimator_capacities:
    _target_: experiments.sizes.capacities
    slack: 0.02
  certify_equal:
    _target_: experiments.sizes.certificate
  kmeans_constrained:
    _target_: baselines.kmeans_constrained.kmeans_constrained
    n_init: 10
  kmeans_constrained1:
    _target_: baselines.kmeans_constrained.kmeans_constrained
    n_init: 1
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
