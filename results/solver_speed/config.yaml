exp:
  name: solver_speed
  description: The time of the simplex form to its own convergence, against NLR and
    as the data gets wider
  paper: null
  timing: true
  parts:
    small:
      data:
        _target_: data_prep.mixture.mixture
        n: 1000
        gamma: 0.8
      repeats: 15
      trace:
        growth: 2
        records: true
    large:
      data:
        _target_: data_prep.mixture.mixture
        n: 100000
        gamma: 0.8
      set:
        solver.nlr_tuned.max_iter: 2000
      trace:
        growth: 2
        records: true
    cytof:
      repeats: 20
      trace:
        growth: 2
        records: true
    wide:
      data:
        _target_: data_prep.mixture.mixture
        n: 2000
        n_clusters: 10
        d: 25
        gamma: 1.2
      solvers:
      - simplex
      repeats: 11
      measures:
      - experiments.running.measures.peak_memory
      grid:
        data.d:
        - 25
        - 200
        - 800
        - 8000
    overlapping:
      data:
        _target_: data_prep.mixture.mixture
        n: 2000
        n_clusters: 10
        d: 25
        gamma: 0.5
      solvers:
      - simplex
      repeats: 3
      grid:
        data.d:
        - 25
        - 800
  needs: {}
  unrepeatable: []
  summary: experiments.benchmarks.solver_speed.ratios
  figure:
    columns: 2
    size:
    - 11
    - 7.6
    panels:
    - kind: curve
      title: Until converged; n = 2,000, K = 10, γ = 1.2
      x: n_features
      y: seconds
      where:
        part: wide
    - kind: curve
      title: Peak memory of the same runs
      x: n_features
      y: peak_bytes
      where:
        part: wide
    - kind: curve
      title: Until converged; K = 4, d = 10, γ = 0.8
      x: n_samples
      y: n_iter
      where:
        part:
        - small
        - large
        solver:
        - simplex
        - simplex_no_escape
    - kind: experiments.benchmarks.shared.clock.time_to_rule
      title: Until feasible and within 1e-4 of the best value
      where:
        part:
        - small
        - large
  more_figures: {}
  paper_figures: {}
  columns: {}
part: null
n_clusters: null
rank: null
mu: null
init: auto
repeats: 5
seed: 0
threads: null
time_limit: null
sdp_gap: false
keep_labels: 20000
out: .
force: false
reference: true
aside: false
reuse: false
shards: 1
shard: 0
data:
  _target_: data_prep.cytof.cytof
  path: levine32_labelled_notransform.csv
  n: 658
  individual: 1
  populations:
  - 2
  - 7
  - 8
  - 9
  transformed: null
solver:
  simplex:
    _target_: core.solve
    method: simplex
    rank: null
    mu: null
    init: auto
    mu_stages: null
    tol: 1.0e-09
    max_iter: null
    escape: true
    _look_:
      label: Newton, simplex
      colour: '#D55E00'
      qualifier: experiments.paper.panels.simplex_marks
    random_state: null
    max_time: null
    callback: null
    kappa_minus: null
    kappa_plus: null
  simplex_no_escape:
    _target_: core.solve
    method: simplex
    rank: null
    mu: null
    init: auto
    max_iter: null
    escape: false
    _look_:
      label: Newton, simplex
      colour: '#8E44AD'
      marker: <
      qualifier: experiments.paper.panels.simplex_marks
    random_state: null
    mu_stages: null
    tol: 1.0e-09
    max_time: null
    callback: null
    kappa_minus: null
    kappa_plus: null
  nlr_tuned:
    _target_: baselines.nlr.nlr
    rank: 5
    scaled: true
    step: 0.1
    penalty: 3.0
    max_iter: 50000
    _look_:
      label: NLR, tuned
      colour: '#E69F00'
      marker: v
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
