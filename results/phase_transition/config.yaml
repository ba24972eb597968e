exp:
  name: phase_transition
  description: Exact recovery against the separation and the sample size
  paper: The threshold of exact recovery
  timing: false
  parts:
    main:
      grid:
        data.n:
        - 100
        - 300
        - 1000
        data.gamma:
        - 0.25
        - 0.5
        - 0.75
        - 1.0
        - 1.25
        - 1.5
  needs: {}
  unrepeatable: []
  summary: null
  figure:
    columns: 3
    panels:
    - kind: curve
      x: data.gamma
      y: exact
      mean: true
      mark:
        '1.0': threshold
      split: n_samples
    - kind: curve
      x: data.gamma
      y: misclustering
      mean: true
      mark:
        '1.0': threshold
      split: n_samples
  more_figures:
    map:
      columns: 3
      panels:
      - kind: heat_map
        x: data.gamma
        y: n_samples
        value: exact
        mean: true
        split: solver
  paper_figures: {}
  columns: {}
part: null
n_clusters: null
rank: null
mu: null
init: auto
repeats: 20
seed: 0
threads: null
time_limit: null
sdp_gap: false
keep_labels: 20000
out: .
force: false
reference: false
aside: false
reuse: false
shards: 1
shard: 0
data:
  _target_: data_prep.mixture.mixture
  n: 500
  n_clusters: 4
  d: 10
  gamma: 1.2
  weights: null
solver:
  product:
    _target_: core.solve
    method: product
    rank: null
    mu: null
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
    mu: null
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
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
