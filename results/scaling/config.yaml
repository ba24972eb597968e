exp:
  name: scaling
  description: Time per iteration against the rank and the dimension
  paper: Figure 13
  timing: true
  parts:
    rank:
      cut_short: true
      repeats: 30
      grid:
        rank:
        - 5
        - 6
        - 7
        - 8
        - 10
    high_rank:
      cut_short: true
      grid:
        rank:
        - 12
        - 14
        - 17
        - 20
    dimension:
      cut_short: true
      grid:
        data.d:
        - 10
        - 14
        - 20
        - 28
        - 40
        - 56
        - 80
        - 112
        - 160
  needs: {}
  unrepeatable: []
  summary: null
  figure:
    columns: 2
    note: Runs are cut short on purpose, since only a step is timed.
    panels:
    - kind: curve
      x: rank
      y: seconds_per_iteration
      fit:
      - 5
      - 10
      slope: 3
      where:
        part:
        - rank
        - high_rank
      title: d = 10
    - kind: curve
      x: n_features
      y: seconds_per_iteration
      fit:
      - 10
      - 160
      slope: 1
      where:
        part: dimension
      title: r = 5
  more_figures: {}
  paper_figures:
    figure_13:
      caption: The time of a step against the rank and the dimension, at n = 1,000.
      where:
        solver: product
      columns: 2
      size:
      - 5.5
      - 2.3
      panels:
      - kind: curve
        x: rank
        y: seconds_per_iteration
        fit:
        - 5
        - 10
        slope: 3
        where:
          part:
          - rank
          - high_rank
      - kind: curve
        x: n_features
        y: seconds_per_iteration
        fit:
        - 10
        - 160
        slope: 1
        where:
          part: dimension
  columns: {}
part: null
n_clusters: null
rank: null
mu: 0.1
init: auto
repeats: 5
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
    max_iter: 20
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
    max_iter: 20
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
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
