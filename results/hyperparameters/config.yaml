exp:
  name: hyperparameters
  description: The phase transition in mu, and the effect of the rank
  paper: Figure 6
  timing: false
  parts:
    mu:
      trace:
        growth: 1000
      grid:
        mu:
        - 0.01
        - 0.03
        - 0.1
        - 0.2
        - 0.3
        - 0.5
        - 1.0
        - 3.0
        - 10.0
    rank_small_mu:
      set:
        mu: 0.1
      grid:
        rank:
        - 5
        - 6
        - 7
        - 8
        - 10
    rank_large_mu:
      set:
        mu: 1.0
      grid:
        rank:
        - 5
        - 6
        - 7
        - 8
        - 10
  needs: {}
  unrepeatable: []
  summary: null
  figure:
    columns: 3
    share_y: true
    panels:
    - kind: curve
      x: mu
      y: misclustering
      where:
        part: mu
      title: r = 5
    - kind: curve
      x: rank
      y: misclustering
      where:
        part: rank_small_mu
      title: μ = 0.1
    - kind: curve
      x: rank
      y: misclustering
      where:
        part: rank_large_mu
      title: μ = 1
  more_figures: {}
  paper_figures:
    figure_6:
      caption: The error against the barrier weight μ, and against the rank r at a
        small and at a large μ.
      where:
        solver: product
      share_y: true
      size:
      - 6.5
      - 2.1
      panels:
      - kind: curve
        x: mu
        y: misclustering
        where:
          part: mu
        title: r = 5
      - kind: curve
        x: rank
        y: misclustering
        where:
          part: rank_small_mu
        title: μ = 0.1
      - kind: curve
        x: rank
        y: misclustering
        where:
          part: rank_large_mu
        title: μ = 1
  columns: {}
part: null
n_clusters: null
rank: null
mu: null
init: random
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
reuse: false
shards: 1
shard: 0
data:
  _target_: data_prep.mixture.mixture
  n: 500
  n_clusters: 4
  d: 10
  gamma: 0.8
  weights: null
solver:
  product:
    _target_: core.solve
    method: product
    rank: null
    mu: null
    init: random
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
    init: random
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
