exp:
  name: sample
  description: ''
  paper: null
  timing: false
  parts:
    measured:
      data: null
      solvers:
      - count
    solved:
      solvers:
      - simplex
      trace: true
  needs: {}
  unrepeatable: []
  summary: null
  figure:
    panels:
    - kind: spread
      y: double
      where:
        part: measured
    - kind: trace
      y: objective
      where:
        part: solved
  more_figures: {}
  paper_figures: {}
  columns: {}
part: null
n_clusters: null
rank: null
mu: null
init: auto
repeats: 1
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
  n: 30
  n_clusters: 4
  d: 10
  gamma: 1.2
  weights: null
solver:
  count:
    _target_: m.count
    size: 3
  simplex:
    _target_: core.solve
    method: simplex
    rank: null
    mu: null
    init: auto
    mu_stages: null
    tol: 1.0e-09
    max_iter: 3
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
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
