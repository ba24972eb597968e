exp:
  name: known_optima
  description: The estimator against KMeans on instances with a known optimum
  paper: null
  timing: true
  parts:
    main:
      solvers:
      - estimator
      - descent_relaxed
      - descent_seeded
      - kmeans10
      - kmeans100
    once:
      solvers:
      - estimator_seeded
      - kmeans_same_time
      repeats: 1
  needs: {}
  unrepeatable:
  - kmeans_same_time
  summary: experiments.benchmarks.known_optima.known_optima
  figure:
    columns: 3
    size:
    - 13.5
    - 4.2
    panels:
    - kind: spread
      y: excess
    - kind: spread
      y: seconds
    - kind: experiments.benchmarks.shared.tradeoffs.gap_against_time
      where:
        solver: estimator
  more_figures: {}
  paper_figures: {}
  columns:
    proved_worst_seed: Instances proved optimal, with the seed that proves the fewest.
part: null
n_clusters: null
rank: null
mu: null
init: auto
repeats: 3
seed: 0
threads: null
time_limit: null
out: .
force: false
reference: false
aside: false
reuse: false
shards: 1
shard: 0
data:
  _target_: data_prep.standard.instances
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
  kmeans10:
    _target_: baselines.kmeans.kmeans
    n_init: 10
    _look_:
      label: K-means++, 10 starts
      colour: '#000000'
      marker: x
      curve: kmeans
  kmeans100:
    _target_: baselines.kmeans.kmeans
    n_init: 100
    _look_:
      label: K-means++, 100 starts
      colour: '#4B3FC4'
      marker: +
      curve: kmeans
  kmeans_same_time:
    _target_: experiments.benchmarks.known_optima.kmeans_in_our_time
    _look_:
      label: K-means++, our time
      colour: '#2FB5A5'
      marker: +
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
