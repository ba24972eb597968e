exp:
  name: misspecified_k
  description: Asking for 3 or 5 clusters where there are 4
  paper: Figure 7
  timing: false
  parts:
    main:
      trace:
        growth: 1.35
        tail: 250
      grid:
        n_clusters:
        - 3
        - 5
  needs: {}
  unrepeatable: []
  summary: null
  figure:
    columns: 3
    panels:
    - kind: spread
      y: nmi
      where:
        n_clusters: 3
      title: K = 3
    - kind: trace
      y: loss_gap
      each: true
      where:
        n_clusters: 3
      title: K = 3
    - kind: trace
      y: gradient_norm
      each: true
      where:
        n_clusters: 3
      title: K = 3
    - kind: spread
      y: nmi
      where:
        n_clusters: 5
      title: K = 5
    - kind: trace
      y: loss_gap
      each: true
      where:
        n_clusters: 5
      title: K = 5
    - kind: trace
      y: gradient_norm
      each: true
      where:
        n_clusters: 5
      title: K = 5
  more_figures: {}
  paper_figures:
    figure_7:
      caption: Asking for three clusters (top) and for five (bottom) where there are
        four.
      axes:
        iteration:
          scale: linear
      where:
        solver: product
      size:
      - 6.5
      - 3.8
      panels:
      - kind: spread
        y: nmi
        where:
          n_clusters: 3
        title: K = 3
      - kind: trace
        y: loss_gap
        each: true
        where:
          n_clusters: 3
        title: K = 3
      - kind: trace
        y: gradient_norm
        each: true
        where:
          n_clusters: 3
        title: K = 3
      - kind: spread
        y: nmi
        where:
          n_clusters: 5
        title: K = 5
      - kind: trace
        y: loss_gap
        each: true
        where:
          n_clusters: 5
        title: K = 5
      - kind: trace
        y: gradient_norm
        each: true
        where:
          n_clusters: 5
        title: K = 5
  columns: {}
part: null
n_clusters: null
rank: null
mu: 0.1
init: auto
repeats: 10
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
- estimator
shards: 1
shard: 0
data:
  _target_: data_prep.mixture.mixture
  n: 1000
  n_clusters: 4
  d: 10
  gamma: 0.8
  weights: null
solver:
  product:
    _target_: core.solve
    method: product
    rank: null
    mu: 0.1
    init: auto
    mu_stages: null
    tol: 1.0e-09
    max_iter: null
    kappa_minus: 1.1
    kappa_plus: 1.3
    _look_:
      label: Newton, product
      colour: '#0072B2'
      marker: s
      credit: ' (paper)'
      paper_label: Newton
      on_top: true
    random_state: null
    max_time: null
    callback: null
    escape: null
  simplex:
    _target_: core.solve
    method: simplex
    rank: null
    mu: 0.1
    init: auto
    mu_stages: null
    tol: 1.0e-09
    max_iter: null
    escape: false
    _look_:
      label: Newton, simplex
      colour: '#D55E00'
      qualifier: experiments.paper.panels.simplex_marks
    random_state: null
    max_time: null
    callback: null
    kappa_minus: null
    kappa_plus: null
  kmeans10:
    _target_: baselines.kmeans.kmeans
    n_init: 10
    _look_:
      label: K-means++, 10 starts
      colour: '#000000'
      marker: x
      curve: kmeans
  estimator:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: auto
    effort: 1.0
    tol: 0.0005
    _look_:
      label: RiemannianKMeans
      colour: '#661100'
      marker: P
      curve: effort
      is_default: true
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
