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
      cut_short: true
      repeats: 7
      grid:
        data.n:
        - 100
        - 1000
        - 3000
        - 10000
        - 30000
      set:
        solver.product.max_iter: 20
        solver.simplex.max_iter: 20
        solver.nlr.max_iter: 300
  needs: {}
  summary: null
  figure:
    columns: 3
    size:
    - 11.7
    - 3.9
    panels:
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
  more_figures:
    steps:
      columns: 2
      size:
      - 9
      - 3.9
      note: The right panel times only a step, so those runs are cut short.
      panels:
      - kind: trace
        y: accuracy
        arrivals: true
        where:
          part: accuracy
        split: n_samples
      - kind: curve
        x: n_samples
        y: seconds_per_iteration
        fit:
        - 1000
        - 30000
        slope: 1
        where:
          part: step_cost
  paper_figures:
    figure_3:
      caption: Newton's method against NLR on a mixture (n = 100, γ = 0.8, μ = 0.1),
        and the time of a step against n.
      where:
        solver:
        - product
        - nlr
      size:
      - 6.5
      - 2.3
      panels:
      - kind: trace
        y: accuracy
        ends: true
        where:
          part: accuracy
      - kind: trace
        x: seconds
        y: accuracy
        ends: true
        until: 1.2
        where:
          part: accuracy
      - kind: curve
        x: n_samples
        y: seconds_per_iteration
        fit:
        - 1000
        - 30000
        slope: 1
        where:
          part: step_cost
  columns: {}
part: null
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
reference: false
aside: false
reuse: false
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
  product_tuned:
    _target_: core.solve
    method: product
    rank: null
    mu: 0.1
    init: spectral
    mu_stages: 2
    tol: 1.0e-09
    max_iter: null
    kappa_minus: 1.5
    kappa_plus: 3.0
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
