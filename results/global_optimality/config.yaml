exp:
  name: global_optimality
  description: Do 50 random starts all reach the planted partition?
  paper: Figures 1, 14 and 15
  timing: false
  parts:
    main:
      same_draw: true
      trace:
        growth: 1.35
        tail: 250
        eigenvalue: true
      measures:
      - experiments.paper.measures.curvature
      - experiments.paper.measures.factor
  needs: {}
  unrepeatable: []
  summary: null
  figure:
    columns: 3
    size:
    - 13
    - 6.6
    note: A line that ends above a loss of zero is at another local minimum.
    panels:
    - kind: trace
      y: loss_gap
      each: true
    - kind: trace
      y: gradient_norm
      each: true
    - kind: trace
      y: min_eigenvalue
      each: true
    - kind: trace
      y: misclustering
      each: true
    - kind: experiments.paper.panels.factor_rows
      where:
        solver: product
    - kind: experiments.paper.panels.membership_distances
      where:
        solver: product
  more_figures: {}
  paper_figures:
    figure_1:
      caption: Fifty random starts on one mixture (n = 500, γ = 1.2, μ = 0.01) converge
        to second-order critical points. Those that end above zero are at other local
        minima, with the same labels.
      axes:
        iteration:
          scale: linear
      where:
        solver: product
      columns: 2
      size:
      - 6.5
      - 3.6
      panels:
      - kind: trace
        y: loss_gap
        each: true
      - kind: trace
        y: gradient_norm
        each: true
      - kind: trace
        y: min_eigenvalue
        each: true
      - kind: trace
        y: gradient_norm
        each: true
        last: 30
    figure_14:
      caption: The first 25 rows of three of the final factors U.
      where:
        solver: product
      size:
      - 5.5
      - 2.8
      panels:
      - kind: experiments.paper.panels.factor_rows
    figure_15:
      caption: The distances between the final membership matrices, sorted by the
        smallest Hessian eigenvalue.
      where:
        solver: product
      size:
      - 4.2
      - 3.3
      panels:
      - kind: experiments.paper.panels.membership_distances
  columns: {}
part: null
n_clusters: null
rank: null
mu: 0.01
init: random
repeats: 50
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
  gamma: 1.2
  weights: null
solver:
  product:
    _target_: core.solve
    method: product
    rank: null
    mu: 0.01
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
    mu: 0.01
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
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
