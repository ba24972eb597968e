exp:
  name: frontier
  description: Cost against time beside faiss, faiss.SuperKmeans, SuperKMeans and
    KMeans, each from hurried to thorough, and a race in the time of each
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
    wide:
      solvers:
      - race_faiss_super_hurried
      - race_faiss_super
      - race_faiss_super_thorough
      set:
        data.cases:
        - - cytof_himc
          - 28
        - - wordllama_256
          - 100
        - - cytof_himc
          - 400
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
      - race_faiss_super_hurried
      - race_faiss_super
      - race_faiss_super_thorough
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
      - race_faiss_super_hurried
      - race_faiss_super
      - race_faiss_super_thorough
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
    race_faiss_super_hurried: faiss
    race_faiss_super: faiss
    race_faiss_super_thorough: faiss
    superkmeans: superkmeans
    race_superkmeans_hurried: superkmeans
    race_superkmeans: superkmeans
    race_superkmeans_thorough: superkmeans
    intelex: sklearnex
  unrepeatable:
  - race_faiss_hurried
  - race_faiss
  - race_faiss_thorough
  - race_faiss_super_hurried
  - race_faiss_super
  - race_faiss_super_thorough
  - race_superkmeans_hurried
  - race_superkmeans
  - race_superkmeans_thorough
  - race_kmeans_hurried
  - race_kmeans1
  - race_kmeans10
  summary: experiments.benchmarks.frontier.ratios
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
    - kind: experiments.benchmarks.shared.tradeoffs.cost_against_time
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
      - kind: experiments.benchmarks.shared.tradeoffs.cost_against_time
        where:
          part:
          - more
          - wide
          n_clusters:
          - 28
          - 100
          - 400
        split: n_clusters
      - kind: experiments.benchmarks.shared.tradeoffs.cost_against_time
        where:
          part:
          - more
          - wide
          n_clusters: 1000
        split: dataset
        title: K = 1,000
    embeddings:
      columns: 3
      size:
      - 12
      - 4.4
      panels:
      - kind: experiments.benchmarks.shared.tradeoffs.cost_against_time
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
          - race_faiss_super_hurried
          - race_faiss_super
          - race_faiss_super_thorough
          - race_superkmeans_hurried
          - race_superkmeans
          - race_superkmeans_thorough
          - race_kmeans_hurried
          - race_kmeans1
        title: K = 100
      - kind: experiments.benchmarks.shared.tradeoffs.cost_against_time
        where:
          part: images
        split: n_clusters
    text:
      columns: 2
      size:
      - 8.5
      - 4.4
      panels:
      - kind: experiments.benchmarks.shared.tradeoffs.cost_against_time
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
    rival_seconds: In a race, the rival's time. A race is one of 50 ms or more if
      the median over its seeds is.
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
reference: false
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
  path: null
solver:
  estimator_hasty:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: 1
    effort: 0.0
    max_time: 0.001
    tol: 1.0
    _look_:
      label: Ours, with no time at all
      colour: '#D9C66B'
      marker: v
      curve: effort
  estimator_quick:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: 1
    effort: 0.0
    tol: 1.0
    _look_:
      label: Ours, effort 0, one start
      colour: '#F2A900'
      marker: o
      curve: effort
  estimator_light:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: auto
    effort: 0.3
    tol: 1.0
    _look_:
      label: Ours, effort 0.3
      colour: '#F06A25'
      marker: s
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
  estimator_thorough:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: auto
    effort: 3.0
    tol: 1.0
    _look_:
      label: Ours, effort 3
      colour: '#C071B8'
      marker: D
      curve: effort
  kmeans1:
    _target_: baselines.kmeans.kmeans
    n_init: 1
    _look_:
      label: K-means++, 1 start
      colour: '#888888'
      marker: x
      curve: kmeans
      is_default: true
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
  minibatch:
    _target_: baselines.kmeans.minibatch
    _look_:
      label: MiniBatchKMeans
      colour: '#17A589'
      marker: ^
  faiss:
    _target_: baselines.faiss_kmeans.faiss_kmeans
    _look_:
      label: faiss
      colour: '#3FA9F5'
      marker: '*'
      curve: faiss
      is_default: true
  superkmeans:
    _target_: baselines.super_kmeans.super_kmeans
    _look_:
      label: SuperKMeans
      colour: '#1B7F3B'
      marker: X
      curve: superkmeans
      is_default: true
  intelex:
    _target_: baselines.kmeans.intelex
    _look_:
      label: scikit-learn-intelex, 1 start
      colour: '#8A5CF0'
      marker: '1'
  race_faiss_hurried:
    _target_: experiments.benchmarks.frontier.race
    rival: baselines.faiss_kmeans.faiss_kmeans
    settings:
      init: k-means++
      passes: 5
      rows_per_centre: 64
    _look_:
      label: Ours, against a hurried faiss
      colour: '#2C7FB8'
      marker: <
      curve: deadline
      rival: faiss_hurried
      family: faiss
  race_faiss:
    _target_: experiments.benchmarks.frontier.race
    rival: baselines.faiss_kmeans.faiss_kmeans
    settings: {}
    _look_:
      label: Ours, against faiss
      colour: '#0B4F8A'
      marker: <
      curve: deadline
      rival: faiss
      family: faiss
  race_faiss_thorough:
    _target_: experiments.benchmarks.frontier.race
    rival: baselines.faiss_kmeans.faiss_kmeans
    settings:
      init: k-means++
      passes: 50
      rows_per_centre: 1024
    _look_:
      label: Ours, against a thorough faiss
      colour: '#08306B'
      marker: <
      curve: deadline
      rival: faiss_thorough
      family: faiss
  race_faiss_super_hurried:
    _target_: experiments.benchmarks.frontier.race
    rival: baselines.faiss_kmeans.faiss_super_kmeans
    settings:
      passes: 5
      rows_per_centre: 64
    _look_:
      label: Ours, against a hurried faiss.SuperKmeans
      colour: '#D9B44A'
      marker: v
      curve: deadline
      rival: faiss_super_hurried
      family: faiss_super
  race_faiss_super:
    _target_: experiments.benchmarks.frontier.race
    rival: baselines.faiss_kmeans.faiss_super_kmeans
    settings: {}
    _look_:
      label: Ours, against faiss.SuperKmeans
      colour: '#A67C00'
      marker: v
      curve: deadline
      rival: faiss_super
      family: faiss_super
  race_faiss_super_thorough:
    _target_: experiments.benchmarks.frontier.race
    rival: baselines.faiss_kmeans.faiss_super_kmeans
    settings:
      passes: 50
      rows_per_centre: 1024
    _look_:
      label: Ours, against a thorough faiss.SuperKmeans
      colour: '#6E5200'
      marker: v
      curve: deadline
      rival: faiss_super_thorough
      family: faiss_super
  race_superkmeans_hurried:
    _target_: experiments.benchmarks.frontier.race
    rival: baselines.super_kmeans.super_kmeans
    settings:
      passes: 3
      rows_per_centre: 64
    _look_:
      label: Ours, against a hurried SuperKMeans
      colour: '#B5D96B'
      marker: '>'
      curve: deadline
      rival: superkmeans_hurried
      family: superkmeans
  race_superkmeans:
    _target_: experiments.benchmarks.frontier.race
    rival: baselines.super_kmeans.super_kmeans
    settings: {}
    _look_:
      label: Ours, against SuperKMeans
      colour: '#8DBF2E'
      marker: '>'
      curve: deadline
      rival: superkmeans
      family: superkmeans
  race_superkmeans_thorough:
    _target_: experiments.benchmarks.frontier.race
    rival: baselines.super_kmeans.super_kmeans
    settings:
      passes: 25
      rows_per_centre: 1024
      share: 1.0
    _look_:
      label: Ours, against a thorough SuperKMeans
      colour: '#55801A'
      marker: '>'
      curve: deadline
      rival: superkmeans_thorough
      family: superkmeans
  race_kmeans_hurried:
    _target_: experiments.benchmarks.frontier.race
    rival: baselines.kmeans.kmeans
    settings:
      n_init: 1
      passes: 5
    _look_:
      label: Ours, against a hurried KMeans
      colour: '#C49A9A'
      marker: ^
      curve: deadline
      rival: kmeans_hurried
      family: kmeans
  race_kmeans1:
    _target_: experiments.benchmarks.frontier.race
    rival: baselines.kmeans.kmeans
    settings:
      n_init: 1
    _look_:
      label: Ours, against one KMeans start
      colour: '#9E5F5F'
      marker: ^
      curve: deadline
      rival: kmeans1
      family: kmeans
  race_kmeans10:
    _target_: experiments.benchmarks.frontier.race
    rival: baselines.kmeans.kmeans
    settings:
      n_init: 10
    _look_:
      label: Ours, against ten KMeans starts
      colour: '#6B3333'
      marker: ^
      curve: deadline
      rival: kmeans10
      family: kmeans
  predict:
    _target_: experiments.benchmarks.frontier.prediction
    ours: true
    _look_:
      label: Our predict
      colour: '#1B6B3A'
  kmeans_predict:
    _target_: experiments.benchmarks.frontier.prediction
    ours: false
    _look_:
      label: KMeans.predict
      colour: '#7F8C2A'
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
