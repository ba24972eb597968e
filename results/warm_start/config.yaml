exp:
  name: warm_start
  description: Lowering mu in stages from 0.1, against starting at its final value
  paper: The appendix on tuning
  timing: false
  parts:
    hundredth:
      set:
        mu: 0.01
        solver.product_warm.mu_stages: 2
      trace:
        growth: 1.25
        stage_ends: true
    thousandth:
      set:
        mu: 0.001
        solver.product_warm.mu_stages: 3
      trace:
        growth: 1.25
        stage_ends: true
  needs: {}
  unrepeatable: []
  summary: null
  figure:
    columns: 2
    size:
    - 10
    - 6
    axes:
      n_iter:
        label: Iterations, over all stages
    panels:
    - kind: trace
      y: gradient_norm
      each: true
      where:
        part: hundredth
      title: Final μ = 0.01
    - kind: trace
      y: gradient_norm
      each: true
      where:
        part: thousandth
      title: Final μ = 0.001
    - kind: spread
      y: n_iter
      where:
        part: hundredth
      title: Final μ = 0.01
    - kind: spread
      y: n_iter
      where:
        part: thousandth
      title: Final μ = 0.001
  more_figures: {}
  paper_figures: {}
  columns: {}
part: null
n_clusters: null
rank: null
mu: null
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
  product_warm:
    _target_: core.solve
    method: product
    rank: null
    mu: null
    init: auto
    mu_stages: 2
    tol: 1.0e-09
    max_iter: null
    kappa_minus: 1.1
    kappa_plus: 1.3
    _look_:
      label: Product, μ in stages
      colour: '#44AA99'
      marker: D
    random_state: null
    max_time: null
    callback: null
    escape: null
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
