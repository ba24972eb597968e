exp:
  name: ablation
  description: What each mechanism of the search gains, and what the relaxation adds
    as a start and as the first prices
  paper: null
  timing: false
  parts:
    without_on_standard:
      solvers:
      - ablated
      grid:
        solver.ablated.without:
        - null
        - merged_seeds
        - more_starts
        - swaps
    without_on_planar:
      solvers:
      - ablated
      set:
        data._target_: experiments.benchmarks.ablation.with_many_clusters
        data.cases: planar
      grid:
        solver.ablated.without:
        - null
        - merged_seeds
        - more_starts
        - swaps
        - breathing
    without_on_few_clusters:
      solvers:
      - ablated
      set:
        data._target_: data_prep.workloads.workloads
        data.cases:
        - - letter
          - 26
        - - nilsson_rare
          - 20
        - - photo_coffee
          - 16
        - - cytof_himc
          - 28
      repeats: 3
      grid:
        solver.ablated.without:
        - null
        - merged_seeds
        - second_look
        - more_starts
        - swaps
    without_on_more_clusters:
      solvers:
      - ablated
      set:
        data._target_: data_prep.workloads.workloads
        data.cases:
        - - birch1
          - 100
        - - photo_coffee
          - 64
        - - wordllama_256
          - 100
      grid:
        solver.ablated.without:
        - null
        - merged_seeds
        - more_starts
        - second_look
        - swaps
        - breathing
    without_on_many_clusters:
      solvers:
      - ablated
      set:
        data._target_: data_prep.workloads.workloads
        data.cases:
        - - letter
          - 1000
        - - cytof_himc
          - 400
        - - birch1
          - 1000
      grid:
        solver.ablated.without:
        - null
        - merged_seeds
        - swaps
        - breathing
    without_on_text:
      solvers:
      - ablated
      set:
        data._target_: data_prep.workloads.workloads
        data.cases:
        - - cluto_re0
          - 13
        - - cluto_k1b
          - 6
      repeats: 3
      grid:
        solver.ablated.without:
        - null
        - merged_seeds
        - more_starts
        - swaps
    without_on_rare_rows:
      solvers:
      - ablated
      data:
        _target_: data_prep.awkward.awkward
        kind: rare_group
        n: 1100000
        d: 16
      repeats: 2
      grid:
        solver.ablated.without:
        - null
        - second_look
    standard:
      solvers:
      - estimator
      - estimator_relaxed
      - estimator_seeded
      - descent_relaxed
      - descent_seeded
    wide:
      solvers:
      - estimator
      - estimator_relaxed
      - estimator_seeded
      - descent_relaxed
      - descent_seeded
      set:
        data.cases: wide
        solver.estimator.tol: 1.0
        solver.estimator_relaxed.tol: 1.0
        solver.estimator_seeded.tol: 1.0
    noisy:
      data:
        _target_: data_prep.landscape.noisy_mixture
        n: 1000
        d: 1000
        n_clusters: 5
        distance: 4.5
      solvers:
      - estimator
      - estimator_relaxed
      - estimator_seeded
      - descent_relaxed
      - descent_seeded
      set:
        solver.estimator.tol: 1.0
        solver.estimator_relaxed.tol: 1.0
        solver.estimator_seeded.tol: 1.0
      repeats: 5
      measures:
      - experiments.running.measures.adjusted_rand
    first_prices:
      solvers:
      - prices_own
      - prices_multipliers
  needs: {}
  unrepeatable: []
  summary: experiments.benchmarks.ablation.ablation
  figure:
    columns: 2
    size:
    - 12
    - 7.5
    axes:
      adjusted_rand:
        label: Adjusted Rand index
    panels:
    - kind: spread
      y: excess
      where:
        part: standard
      title: Standard instances
    - kind: spread
      y: seconds
      where:
        part: standard
      title: Standard instances, with the bound
    - kind: spread
      y: adjusted_rand
      where:
        part: noisy
      title: 'Noise: n = d = 1,000, K = 5'
    - kind: spread
      y: seconds
      where:
        part: first_prices
      title: Standard instances, the bound alone
  more_figures:
    mechanisms:
      columns: 4
      size:
      - 16
      - 6
      panels:
      - kind: experiments.benchmarks.ablation.cost_without
        where:
          part: without_on_standard
        title: Standard instances
      - kind: experiments.benchmarks.ablation.cost_without
        where:
          part: without_on_planar
        title: Planar instances, K of 30 or more
      - kind: experiments.benchmarks.ablation.cost_without
        where:
          part: without_on_few_clusters
        title: Workloads, K = 16 to 28
      - kind: experiments.benchmarks.ablation.cost_without
        where:
          part: without_on_more_clusters
        title: Workloads, K = 64 and 100
      - kind: experiments.benchmarks.ablation.cost_without
        where:
          part: without_on_many_clusters
        title: Workloads, K = 400 and 1,000
      - kind: experiments.benchmarks.ablation.cost_without
        where:
          part: without_on_text
        title: Sparse text
      - kind: experiments.benchmarks.ablation.cost_without
        where:
          part: without_on_rare_rows
        title: Made-up rows with a rare group
  paper_figures: {}
  columns:
    adjusted_rand: The adjusted Rand index against the true classes; in the summary,
      its mean.
    at_lowest: Draws within 1e-4 of the lowest cost that any method reached on them.
    mean_above_lowest: The cost over that lowest, less 1.
    median_seconds_to_proof: Over the draws that were proved.
    without: The mechanism that is switched off. With `nothing`, the search is whole.
    mean_change: The mean of the cost over that of the whole search on the same draw,
      less 1.
    worst_change: The largest such change.
    time_ratio: The total time over that of the whole search. For `ablated`, both
      are processor time.
part: null
n_clusters: null
rank: null
mu: null
init: auto
repeats: 1
seed: 0
threads: null
time_limit: null
sdp_gap: true
keep_labels: 20000
out: .
force: false
reference: false
aside: false
reuse:
- ablated
- descent_seeded
- estimator
- estimator_seeded
- prices_own
shards: 1
shard: 0
data:
  _target_: data_prep.instances.benchmark
  cases: standard
  path: null
solver:
  estimator:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: auto
    effort: 1.0
    tol: 0.0
    _look_:
      label: RiemannianKMeans
      colour: '#661100'
      marker: P
      curve: effort
      is_default: true
  estimator_relaxed:
    _target_: experiments.adapters.estimator
    init: relaxation
    n_init: auto
    effort: 1.0
    tol: 0.0
    _look_:
      label: Ours, relaxation starts
      colour: '#E8590C'
      marker: s
      curve: effort
  estimator_seeded:
    _target_: experiments.adapters.estimator
    init: k-means++
    n_init: auto
    effort: 1.0
    tol: 0.0
    _look_:
      label: Ours, K-means++ starts
      colour: '#E377C2'
      marker: X
      curve: effort
  descent_relaxed:
    _target_: experiments.adapters.estimator
    init: relaxation
    n_init: 1
    effort: 0.0
    _look_:
      label: One relaxation + descent
      colour: '#C9A400'
      marker: ^
  descent_seeded:
    _target_: experiments.adapters.estimator
    init: k-means++
    n_init: 1
    effort: 0.0
    _look_:
      label: One K-means++ + descent
      colour: '#64A8F0'
      marker: v
  prices_own:
    _target_: experiments.benchmarks.ablation.ascent_start
    multipliers: false
    _look_:
      label: Prices from the partition
      colour: '#1F4E9E'
  prices_multipliers:
    _target_: experiments.benchmarks.ablation.ascent_start
    multipliers: true
    _look_:
      label: Prices from the multipliers
      colour: '#2CA05A'
  ablated:
    _target_: experiments.benchmarks.ablation.ablated
    without: null
    _look_:
      label: Our search, less one mechanism
      colour: '#7B3F00'
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
