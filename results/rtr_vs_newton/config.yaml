exp:
  name: rtr_vs_newton
  description: Pymanopt's trust regions, CG and gradient descent on the same problem
  paper: Figure 5
  timing: true
  parts:
    main:
      trace: true
  needs: {}
  summary: null
  figure:
    columns: 3
    note: Against iterations, the cubic model's lines lie close under those of the
      product form.
    panels:
    - kind: trace
      y: loss_gap
      each: true
    - kind: trace
      y: gradient_norm
      each: true
    - kind: trace
      x: seconds
      y: gradient_norm
      each: true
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
      - kind: trace
        y: gradient_norm
        each: true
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
    escape: null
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
  rtr:
    _target_: baselines.riemannian.riemannian
    optimizer: trust_regions
    rank: null
    mu: 0.1
    max_iter: 30000
  cg:
    _target_: baselines.riemannian.riemannian
    optimizer: conjugate_gradient
    halvings: 60
    rank: null
    mu: 0.1
    max_iter: 30000
  cg_default:
    _target_: baselines.riemannian.riemannian
    optimizer: conjugate_gradient
    halvings: null
    rank: null
    mu: 0.1
    max_iter: 30000
  gradient_descent:
    _target_: baselines.riemannian.riemannian
    optimizer: steepest_descent
    halvings: 60
    rank: null
    mu: 0.1
    max_iter: 30000
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
