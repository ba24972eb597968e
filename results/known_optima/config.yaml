exp:
  name: known_optima
  description: The estimator against KMeans on instances with a known optimum
  timing: true
  parts:
    main: {}
  summary: experiments.summaries.known_optima
  figure:
    columns: 3
    panels:
    - kind: spread
      y: excess
    - kind: spread
      y: seconds
    - kind: curve
      x: n_clusters
      y: gap
      where:
        solver: estimator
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
reference: true
shards: 1
shard: 0
data:
  _target_: data_prep.standard.instances
  path: kmeans-instances
solver:
  estimator:
    _target_: experiments.adapters.estimator
    init: relaxation
    n_init: auto
    effort: 1.0
  estimator_seeded:
    _target_: experiments.adapters.estimator
    init: k-means++
    n_init: auto
    effort: 1.0
  descent_relaxed:
    _target_: experiments.adapters.estimator
    init: relaxation
    n_init: 1
    effort: 0.0
  descent_seeded:
    _target_: experiments.adapters.estimator
    init: k-means++
    n_init: 1
    effort: 0.0
  kmeans10:
    _target_: baselines.kmeans.kmeans
    n_init: 10
  kmeans100:
    _target_: baselines.kmeans.kmeans
    n_init: 100
  kmeans_same_time:
    _target_: experiments.adapters.kmeans_in_our_time
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
