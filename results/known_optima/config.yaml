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
  summary: experiments.reporting.summaries.estimator.known_optima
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
    - kind: experiments.reporting.plots.tradeoffs.gap_against_time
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
force: true
reference: true
aside: false
reuse: false
shards: 1
shard: 0
data:
  _target_: data_prep.standard.instances
  path: kmeans-instances
solver:
  estimator:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: auto
    effort: 1.0
    tol: 0.0
  estimator_seeded:
    _target_: experiments.adapters.estimator
    init: k-means++
    n_init: auto
    effort: 1.0
    tol: 0.0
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
