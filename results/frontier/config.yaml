exp:
  name: frontier
  description: Cost against time at several efforts, beside KMeans, MiniBatchKMeans,
    faiss, SuperKMeans and scikit-learn-intelex
  paper: null
  timing: true
  parts:
    dense:
      solvers:
      - estimator_hasty
      - estimator_quick
      - estimator_light
      - estimator_unbounded
      - estimator
      - kmeans1
      - kmeans10
      - minibatch
      - faiss
      - superkmeans
      - intelex
      - race_faiss
      - race_superkmeans
    long:
      solvers:
      - estimator_thorough
      - kmeans100
      repeats: 1
    more:
      solvers:
      - estimator_quick
      - estimator
      - kmeans1
      - faiss
      - superkmeans
      - intelex
      - race_faiss
      - race_superkmeans
      set:
        data.cases:
        - - cytof_himc
          - 28
        - - letter
          - 1000
        - - wordllama_256
          - 100
        - - cytof_himc
          - 400
        - - birch1
          - 1000
        - - wordllama_256
          - 1000
      repeats: 1
    embedding:
      data:
        _target_: data_prep.workloads.embedding
        n: 50000
      solvers:
      - estimator_quick
      - estimator_unbounded
      - estimator
      - kmeans1
      - kmeans10
      - minibatch
      - faiss
      - superkmeans
      - intelex
      - race_faiss
      - race_superkmeans
      - predict
      - kmeans_predict
      repeats: 1
    text:
      solvers:
      - estimator_quick
      - estimator_unbounded
      - estimator
      - kmeans1
      - kmeans10
      - minibatch
      set:
        data.cases:
        - - cluto_re0
          - 13
        - - cluto_k1b
          - 6
      measures:
      - experiments.running.measures.peak_memory
    predict:
      data:
        _target_: data_prep.standard.blobs
        n: 200000
        d: 3
        n_clusters: 256
        spread: 1.0
      solvers:
      - predict
      - kmeans_predict
      grid:
        data.n_clusters:
        - 8
        - 32
        - 256
    growth:
      data:
        _target_: data_prep.standard.blobs
        n: 100000
        d: 10
        n_clusters: 10
        spread: 6.0
      solvers:
      - estimator
      - kmeans10
      grid:
        data.n:
        - 50000
        - 500000
      measures:
      - experiments.running.measures.peak_memory
  needs:
    faiss: faiss
    race_faiss: faiss
    superkmeans: superkmeans
    race_superkmeans: superkmeans
    intelex: sklearnex
  summary: experiments.reporting.summaries.frontier.ratios
  figure:
    columns: 4
    size:
    - 14
    - 13.5
    axes:
      above_best:
        label: Cost above the lowest seen, relative
        scale: symlog
        linear_below: 0.001
    panels:
    - kind: experiments.reporting.plots.tradeoffs.cost_against_time
      where:
        part:
        - dense
        - long
      split: n_clusters
    - kind: experiments.reporting.plots.tradeoffs.cost_against_time
      where:
        part: more
        n_clusters:
        - 28
        - 100
        - 400
      split: n_clusters
    - kind: experiments.reporting.plots.tradeoffs.cost_against_time
      where:
        part: more
        n_clusters: 1000
      split: dataset
      title: K = 1,000
    - kind: experiments.reporting.plots.tradeoffs.cost_against_time
      where:
        dataset: synthetic_embedding
        solver:
        - estimator_quick
        - estimator_unbounded
        - estimator
        - kmeans1
        - kmeans10
        - minibatch
        - faiss
        - superkmeans
        - intelex
        - race_faiss
        - race_superkmeans
      title: K = 100
    - kind: experiments.reporting.plots.tradeoffs.cost_against_time
      where:
        part: text
      split: n_clusters
  columns:
    workload: The data, its shape and K.
    ours: Our setting. A race is `fit` without a bound, under the shortest deadline
      at which it reaches the rival's cost.
    rival: What it is compared with.
    rival_seconds: In a race, the rival's time.
    rival_cost: In a race, the rival's cost.
    time_ratio: Our median time over the rival's.
    cost_ratio: Our median cost over the rival's.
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
  _target_: data_prep.workloads.workloads
  cases:
  - - letter
    - 26
  - - nilsson_rare
    - 20
  - - birch1
    - 100
  - - photo_coffee
    - 16
  - - photo_coffee
    - 64
  path: data
solver:
  estimator_hasty:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: 1
    effort: 0.0
    max_time: 0.001
    tol: 1.0
  estimator_quick:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: 1
    effort: 0.0
    tol: 1.0
  estimator_light:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: auto
    effort: 0.3
    tol: 1.0
  estimator_unbounded:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: auto
    effort: 1.0
    tol: 1.0
  estimator:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: auto
    effort: 1.0
    tol: 0.0
  estimator_thorough:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: auto
    effort: 3.0
    tol: 1.0
  kmeans1:
    _target_: baselines.kmeans.kmeans
    n_init: 1
  kmeans10:
    _target_: baselines.kmeans.kmeans
    n_init: 10
  kmeans100:
    _target_: baselines.kmeans.kmeans
    n_init: 100
  minibatch:
    _target_: baselines.kmeans.minibatch
  faiss:
    _target_: baselines.faiss_kmeans.faiss_kmeans
  superkmeans:
    _target_: baselines.super_kmeans.super_kmeans
  intelex:
    _target_: baselines.kmeans.intelex
  race_faiss:
    _target_: experiments.adapters.race
    rival: baselines.faiss_kmeans.faiss_kmeans
  race_superkmeans:
    _target_: experiments.adapters.race
    rival: baselines.super_kmeans.super_kmeans
  predict:
    _target_: experiments.adapters.prediction
    ours: true
  kmeans_predict:
    _target_: experiments.adapters.prediction
    ours: false
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
