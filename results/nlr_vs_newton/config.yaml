exp:
  name: nlr_vs_newton
  description: Newton against NLR in iterations, time, time per iteration, and time
    to equal accuracy
  paper: Figure 3
  timing: true
  parts:
    accuracy:
      solvers:
      - product
      - product_tuned
      - simplex
      - nlr
      - nlr_tuned
      - kmeans10
      trace:
        growth: 1.15
    thousand:
      solvers:
      - product
      - product_tuned
      - simplex
      - nlr
      - nlr_tuned
      - kmeans10
      set:
        data.n: 1000
      repeats: 5
      trace:
        growth: 1.15
    ten_thousand:
      solvers:
      - product
      - product_tuned
      - simplex
      - nlr
      - nlr_tuned
      - kmeans10
      set:
        data.n: 10000
        solver.nlr.max_iter: 10000
        solver.nlr_tuned.max_iter: 10000
      repeats: 2
      trace:
        growth: 1.15
    equal_hundred:
      solvers:
      - product
      - product_staged
      - product_tuned_staged
      - simplex_default
      - nlr
      - nlr_fastest
      repeats: 10
      trace:
        growth: 1.15
    equal_thousand:
      solvers:
      - product_tuned_staged
      - simplex_default
      - nlr
      - nlr_fastest
      set:
        data.n: 1000
      repeats: 10
      trace:
        growth: 1.15
    equal_ten_thousand:
      solvers:
      - simplex_default
      - nlr_fastest
      set:
        data.n: 10000
        solver.nlr_fastest.max_iter: 10000
      repeats: 10
      trace:
        growth: 1.15
    equal_slow:
      solvers:
      - product_tuned_staged
      - nlr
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
  unrepeatable: []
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
    equal:
      caption: The same methods at equal accuracy, which is measured against a proved
        bound on the SDP.
      where:
        part:
        - equal_hundred
        - equal_thousand
        - equal_ten_thousand
        - equal_slow
      columns: 3
      note: A method meets a tolerance when its gap to the SDP and its infeasibility
        are first within it, provided that it ends there too.
      panels:
      - kind: trace
        x: seconds
        y: sdp_gap
        split: n_samples
      - kind: trace
        x: seconds
        y: sdp_error
        split: n_samples
      - kind: profile
        y: seconds_to_1e-4
        split: n_samples
      - kind: paired
        y: seconds_to_1e-3
        against: nlr_fastest
        split: n_samples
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
        and the time of a step against n. The two end at different points; the figure
        nlr_vs_newton_equal compares them at equal accuracy.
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
    _look_:
      label: Newton, product, tuned
      colour: '#00B0D8'
      marker: P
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
  nlr:
    _target_: baselines.nlr.nlr
    rank: null
    step: 1.0e-06
    penalty: 10.0
    max_iter: 100000
    _look_:
      label: NLR
      colour: '#009E73'
      marker: ^
      credit: ', published'
      paper_label: NLR
  nlr_tuned:
    _target_: baselines.nlr.nlr
    rank: null
    scaled: true
    step: 0.1
    penalty: 3.0
    max_iter: 50000
    _look_:
      label: NLR, tuned
      colour: '#E69F00'
      marker: v
  kmeans10:
    _target_: baselines.kmeans.kmeans
    n_init: 10
    _look_:
      label: K-means++, 10 starts
      colour: '#000000'
      marker: x
      curve: kmeans
  product_staged:
    _target_: core.solve
    method: product
    rank: null
    mu_stages: 4
    max_iter: null
    _look_:
      label: Newton, product, μ lowered
      colour: '#3F2B96'
      marker: D
    mu: null
    random_state: null
    init: auto
    tol: 1.0e-09
    max_time: null
    callback: null
    escape: null
    kappa_minus: null
    kappa_plus: null
  product_tuned_staged:
    _target_: core.solve
    method: product
    rank: null
    init: spectral
    mu_stages: 4
    max_iter: null
    kappa_minus: 1.5
    kappa_plus: 3.0
    _look_:
      label: Newton, product, tuned, μ lowered
      colour: '#17BECF'
      marker: P
    mu: null
    random_state: null
    tol: 1.0e-09
    max_time: null
    callback: null
    escape: null
  simplex_default:
    _target_: core.solve
    _look_:
      label: solve(X, K)
      colour: '#E8491D'
    rank: null
    mu: null
    method: simplex
    random_state: null
    init: auto
    mu_stages: null
    tol: 1.0e-09
    max_iter: null
    max_time: null
    callback: null
    escape: null
    kappa_minus: null
    kappa_plus: null
  nlr_fastest:
    _target_: baselines.nlr.nlr
    rank: null
    scaled: true
    step: 0.1
    penalty: 6.0
    dual_threshold: 0.03
    max_iter: 50000
    _look_:
      label: NLR, tuned for these mixtures
      colour: '#B0489E'
      marker: v
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
