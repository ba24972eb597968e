exp:
  name: nlr_vs_newton
  description: Newton against NLR in iterations, time, and time per iteration
  paper: Figure 3
  timing: true
  parts:
    accuracy:
      trace:
        growth: 1.15
    thousand:
      set:
        data.n: 1000
      repeats: 5
      trace:
        growth: 1.15
    ten_thousand:
      set:
        data.n: 10000
        solver.nlr.max_iter: 10000
        solver.nlr_tuned.max_iter: 10000
      repeats: 2
      trace:
        growth: 1.15
    step_cost:
      solvers:
      - product
      - simplex
      - nlr
      - nlr_tuned
      cut_short: true
      repeats: 5
      grid:
        data.n:
        - 100
        - 1000
        - 10000
        - 30000
      set:
        solver.product.max_iter: 20
        solver.simplex.max_iter: 20
        solver.nlr.max_iter: 300
        solver.nlr_tuned.max_iter: 300
  needs: {}
  summary: null
  figure:
    columns: 3
    note: 'Top: the paper''s axes. Its last panel times only a step, so those runs
      are cut short. Bottom: the race at each size.'
    panels:
    - kind: trace
      y: accuracy
      arrivals: true
      where:
        part: accuracy
      split: n_samples
    - kind: trace
      x: seconds
      y: accuracy
      arrivals: true
      until: 3
      where:
        part: accuracy
      split: n_samples
    - kind: curve
      x: n_samples
      y: seconds_per_iteration
      fit: true
      slope: 1
      where:
        part: step_cost
    - kind: trace
      x: seconds
      y: accuracy
      arrivals: true
      where:
        part:
        - accuracy
        - thousand
        - ten_thousand
      split: n_samples
  columns: {}
n_clusters: null
rank: null
mu: 0.1
init: auto
repeats: 25
seed: 0
threads: null
time_limit: null
out: .
force: false
reference: true
shards: 1
shard: 0
data:
  _target_: data_prep.mixture.mixture
  n: 100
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
  nlr:
    _target_: baselines.nlr.nlr
    rank: null
    step: 1.0e-06
    penalty: 10.0
    max_iter: 100000
  nlr_tuned:
    _target_: baselines.nlr.nlr
    rank: null
    scaled: true
    step: 0.1
    penalty: 3.0
    max_iter: 50000
  kmeans10:
    _target_: baselines.kmeans.kmeans
    n_init: 10
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
