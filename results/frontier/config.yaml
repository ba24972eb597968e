exp:
  name: frontier
  description: Cost against time beside faiss, SuperKMeans and KMeans, each from hurried
    to thorough, and a race in the time of each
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
      - minibatch
      - faiss
      - superkmeans
      - intelex
      - race_faiss_hurried
      - race_faiss
      - race_faiss_thorough
      - race_superkmeans_hurried
      - race_superkmeans
      - race_superkmeans_thorough
      - race_kmeans_hurried
      - race_kmeans1
      - race_kmeans10
    long:
      solvers:
      - estimator_thorough
      - kmeans100
      set:
        data.cases:
        - - letter
          - 26
        - - nilsson_rare
          - 20
        - - photo_coffee
          - 16
    more:
      solvers:
      - estimator_quick
      - estimator
      - intelex
      - race_faiss_hurried
      - race_faiss
      - race_faiss_thorough
      - race_superkmeans_hurried
      - race_superkmeans
      - race_superkmeans_thorough
      - race_kmeans_hurried
      - race_kmeans1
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
    embedding:
      data:
        _target_: data_prep.workloads.embedding
        n: 50000
      solvers:
      - estimator_quick
      - estimator_unbounded
      - estimator
      - minibatch
      - intelex
      - race_faiss_hurried
      - race_faiss
      - race_faiss_thorough
      - race_superkmeans_hurried
      - race_superkmeans
      - race_superkmeans_thorough
      - race_kmeans_hurried
      - race_kmeans1
      - predict
      - kmeans_predict
    images:
      data:
        _target_: data_prep.workloads.image_embeddings
        n: 25000
        n_clusters: 100
      solvers:
      - estimator_quick
      - estimator_unbounded
      - estimator
      - minibatch
      - intelex
      - race_faiss_hurried
      - race_faiss
      - race_faiss_thorough
      - race_superkmeans_hurried
      - race_superkmeans
      - race_superkmeans_thorough
      - race_kmeans_hurried
      - race_kmeans1
      - race_kmeans10
      grid:
        data.n_clusters:
        - 5
        - 100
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
    race_faiss_hurried: faiss
    race_faiss: faiss
    race_faiss_thorough: faiss
    superkmeans: superkmeans
    race_superkmeans_hurried: superkmeans
    race_superkmeans: superkmeans
    race_superkmeans_thorough: superkmeans
    intelex: sklearnex
  summary: experiments.reporting.summaries.frontier.ratios
  figure:
    columns: 3
    size:
    - 12
    - 7.5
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
  more_figures:
    many_clusters:
      columns: 3
      size:
      - 12
      - 7.5
      panels:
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
    embeddings:
      columns: 3
      size:
      - 12
      - 4.4
      panels:
      - kind: experiments.reporting.plots.tradeoffs.cost_against_time
        where:
          part: embedding
          solver:
          - estimator_quick
          - estimator_unbounded
          - estimator
          - minibatch
          - intelex
          - race_faiss_hurried
          - race_faiss
          - race_faiss_thorough
          - race_superkmeans_hurried
          - race_superkmeans
          - race_superkmeans_thorough
          - race_kmeans_hurried
          - race_kmeans1
        title: K = 100
      - kind: experiments.reporting.plots.tradeoffs.cost_against_time
        where:
          part: images
        split: n_clusters
    text:
      columns: 2
      size:
      - 8.5
      - 4.4
      panels:
      - kind: experiments.reporting.plots.tradeoffs.cost_against_time
        where:
          part: text
        split: n_clusters
  paper_figures: {}
  columns:
    workload: The data, its shape and K. The trimmed mean is geometric, and leaves
      out the highest and the lowest fifth of the ratios.
    ours: Our setting. A race is one call of `fit` at its defaults, with the rival's
      time as `max_time`.
    rival: What it is compared with.
    rival_seconds: In a race, the rival's time.
    rival_cost: In a race, the rival's cost.
    time_ratio: Our time over the rival's, by medians over seeds.
    cost_ratio: Our cost over the rival's, by medians over seeds.
    races: The races that the row sums up, one for each workload and setting of the
      rival.
    won: In a trial, 1 if we cost no more than the rival and took at most 1.25 times
      its time. In the summary, the races in which most seeds did.
    calls_won: The share of the single calls that were won.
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
reference: true
aside: false
reuse: false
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
  race_faiss_hurried:
    _target_: experiments.race.race
    rival: baselines.faiss_kmeans.faiss_kmeans
    settings:
      init: k-means++
      passes: 5
      rows_per_centre: 64
  race_faiss:
    _target_: experiments.race.race
    rival: baselines.faiss_kmeans.faiss_kmeans
    settings: {}
  race_faiss_thorough:
    _target_: experiments.race.race
    rival: baselines.faiss_kmeans.faiss_kmeans
    settings:
      init: k-means++
      passes: 50
      rows_per_centre: 1024
  race_superkmeans_hurried:
    _target_: experiments.race.race
    rival: baselines.super_kmeans.super_kmeans
    settings:
      passes: 3
      rows_per_centre: 64
  race_superkmeans:
    _target_: experiments.race.race
    rival: baselines.super_kmeans.super_kmeans
    settings: {}
  race_superkmeans_thorough:
    _target_: experiments.race.race
    rival: baselines.super_kmeans.super_kmeans
    settings:
      passes: 25
      rows_per_centre: 1024
      share: 1.0
  race_kmeans_hurried:
    _target_: experiments.race.race
    rival: baselines.kmeans.kmeans
    settings:
      n_init: 1
      passes: 5
  race_kmeans1:
    _target_: experiments.race.race
    rival: baselines.kmeans.kmeans
    settings:
      n_init: 1
  race_kmeans10:
    _target_: experiments.race.race
    rival: baselines.kmeans.kmeans
    settings:
      n_init: 10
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
