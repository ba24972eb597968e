exp:
  name: rtr_vs_newton
  description: Pymanopt's trust regions, CG and gradient descent on the same problem
  paper: Figure 5
  timing: true
  parts:
    main:
      trace: true
    other_guesses:
      solvers:
      - product
      - rtr
      - cg_default
      set:
        data.n: 100
        data.gamma: 0.8
      grid:
        mu:
        - 0.1
        - 0.01
  needs: {}
  unrepeatable: []
  summary: null
  figure:
    columns: 3
    note: Against iterations, the cubic model's lines lie close under those of the
      product form.
    panels:
    - kind: trace
      y: loss_gap
      each: true
      where:
        part: main
    - kind: trace
      y: gradient_norm
      each: true
      where:
        part: main
    - kind: trace
      x: seconds
      y: gradient_norm
      each: true
      where:
        part: main
  more_figures: {}
  paper_figures:
    figure_5:
      caption: Newton's method against Riemannian trust regions on a mixture.
      where:
        solver:
        - product
        - rtr
      columns: 2
      size:
      - 5.5
      - 2.4
      panels:
      - kind: trace
        y: loss_gap
        each: true
        where:
          part: main
      - kind: trace
        y: gradient_norm
        each: true
        where:
          part: main
  columns: {}
part: null
n_clusters: null
rank: null
mu: 0.1
init: random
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
    mu: 0.1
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
  cubic:
    _target_: core.solve
    method: cubic
    rank: null
    mu: 0.1
    init: random
    mu_stages: null
    tol: 1.0e-09
    max_iter: null
    _look_:
      label: Newton, cubic model
      colour: '#8FD0F5'
      marker: D
    random_state: null
    max_time: null
    callback: null
    escape: null
    kappa_minus: null
    kappa_plus: null
  simplex:
    _target_: core.solve
    method: simplex
    rank: null
    mu: 0.1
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
  rtr:
    _target_: baselines.riemannian.riemannian
    optimizer: trust_regions
    rank: null
    mu: 0.1
    max_iter: 30000
    _look_:
      label: Trust regions
      colour: '#2E8B3D'
      marker: ^
      paper_label: RTR
  cg:
    _target_: baselines.riemannian.riemannian
    optimizer: conjugate_gradient
    halvings: 60
    rank: null
    mu: 0.1
    max_iter: 30000
    _look_:
      label: CG, longer line search
      colour: '#B5479B'
      marker: v
  cg_default:
    _target_: baselines.riemannian.riemannian
    optimizer: conjugate_gradient
    halvings: null
    rank: null
    mu: 0.1
    max_iter: 30000
    _look_:
      label: CG
      colour: '#CDB54A'
      marker: <
      credit: ', pymanopt''s defaults'
  gradient_descent:
    _target_: baselines.riemannian.riemannian
    optimizer: steepest_descent
    halvings: 60
    rank: null
    mu: 0.1
    max_iter: 30000
    _look_:
      label: Gradient descent
      colour: '#7A7A7A'
      marker: '>'
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
