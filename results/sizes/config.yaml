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
      - experiments.benchmarks.sizes.size_range
    gaps:
      solvers:
      - certify_equal
      set:
        time_limit: 300
      measures:
      - experiments.benchmarks.sizes.size_range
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
      - experiments.benchmarks.sizes.size_range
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
      - experiments.benchmarks.sizes.size_range
    birch:
      solvers:
      - estimator_equal
      - estimator_unbounded
      set:
        data.cases:
        - - birch1
          - 100
      measures:
      - experiments.benchmarks.sizes.size_range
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
      - experiments.benchmarks.sizes.size_range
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
    growth_in_n:
      data:
        _target_: experiments.benchmarks.sizes.noise
        n: 5000
        d: 8
        skew: 0.0
      solvers:
      - estimator_equal_quick
      grid:
        data.skew:
        - 0.0
        - 1.5
        data.n:
        - 5000
        - 20000
        - 80000
        - 320000
      measures:
      - experiments.benchmarks.sizes.size_range
    growth_in_k:
      data:
        _target_: experiments.benchmarks.sizes.noise
        n: 10000
        d: 8
        skew: 0.0
      solvers:
      - estimator_equal_quick
      grid:
        data.skew:
        - 0.0
        - 1.5
        n_clusters:
        - 5
        - 20
        - 80
        - 320
      measures:
      - experiments.benchmarks.sizes.size_range
    groups_of_four:
      data:
        _target_: experiments.benchmarks.sizes.small_groups
        n: 500
        d: 2
        size: 4
      solvers:
      - estimator_equal_quick
      grid:
        data.n:
        - 500
        - 1000
        - 2000
        - 4000
      measures:
      - experiments.benchmarks.sizes.size_range
  needs:
    kmeans_constrained: k_means_constrained
    kmeans_constrained1: k_means_constrained
  unrepeatable: []
  summary: experiments.benchmarks.sizes.ratios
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
    - kind: experiments.benchmarks.shared.tradeoffs.cost_against_time
      where:
        part:
        - digits
        - workloads
      split: dataset
    - kind: experiments.benchmarks.shared.tradeoffs.gap_against_time
      where:
        solver: certify_equal
      title: The balanced instances
  more_figures:
    growth:
      columns: 3
      size:
      - 11.5
      - 6.4
      note: Each fit has clusters of equal size, effort 0 and one core. Skewed rows
        are exp(1.5 z) for normal z.
      panels:
      - kind: curve
        x: n_samples
        y: seconds
        fit: true
        where:
          part: growth_in_n
          data.skew: 0.0
        title: Normal rows, d = 8, K = 20
      - kind: curve
        x: n_clusters
        y: seconds
        fit: true
        where:
          part: growth_in_k
          data.skew: 0.0
        title: Normal rows, n = 10,000, d = 8
      - kind: curve
        x: n_samples
        y: seconds
        fit: true
        where:
          part: groups_of_four
        title: 'Groups of four in the plane: K = n/4'
      - kind: curve
        x: n_samples
        y: seconds
        fit: true
        where:
          part: growth_in_n
          data.skew: 1.5
        title: Skewed rows, d = 8, K = 20
      - kind: curve
        x: n_clusters
        y: seconds
        fit: true
        where:
          part: growth_in_k
          data.skew: 1.5
        title: Skewed rows, n = 10,000, d = 8
    territories:
      columns: 1
      size:
      - 6
      - 7.5
      panels:
      - kind: experiments.benchmarks.sizes.territories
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
    exponent: In the parts on growth, whose fits have effort 0, the slope of the time
      against the size that varies, on logarithmic axes.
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
force: false
reference: false
aside: false
reuse: false
shards: 1
shard: 0
data:
  _target_: data_prep.balanced.balanced
  cases: null
  path: null
solver:
  estimator_equal:
    _target_: experiments.benchmarks.sizes.equal_sizes
    effort: 1.0
    _look_:
      label: Ours, equal sizes
      colour: '#C1272D'
      marker: h
      curve: effort
  estimator_unbounded:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: auto
    effort: 1.0
    tol: 1.0
    _look_:
      label: Ours, without the bound
      colour: '#E4002B'
      marker: h
      curve: effort
  estimator_equal_quick:
    _target_: experiments.benchmarks.sizes.equal_sizes
    effort: 0.0
    _look_:
      label: Ours, equal sizes, effort 0
      colour: '#EFA00B'
      marker: o
      curve: effort
  estimator_capacities:
    _target_: experiments.benchmarks.sizes.capacities
    slack: 0.02
    _look_:
      label: Ours, with capacities
      colour: '#9C4F96'
      marker: D
      curve: effort
  certify_equal:
    _target_: experiments.benchmarks.sizes.certificate
    _look_:
      label: certify with equal sizes
      colour: '#5C2E91'
  kmeans_constrained:
    _target_: baselines.kmeans_constrained.kmeans_constrained
    n_init: 10
    _look_:
      label: k-means-constrained, 10 starts
      colour: '#1A1A2E'
      marker: x
      curve: kmeans_constrained
  kmeans_constrained1:
    _target_: baselines.kmeans_constrained.kmeans_constrained
    n_init: 1
    _look_:
      label: k-means-constrained, 1 start
      colour: '#4F9DC4'
      marker: +
      curve: kmeans_constrained
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
