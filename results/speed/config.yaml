exp:
  name: speed
  description: Time against size, each method measured beside its rivals
  paper: null
  timing: true
  parts:
    small:
      data:
        _target_: data_prep.mixture.mixture
        n: 1000
        gamma: 0.8
      solvers:
      - product
      - simplex
      - simplex_random
      - nlr
      - nlr_tuned
      trace:
        growth: 2
        records: true
      measures:
      - experiments.running.measures.peak_memory
    large:
      data:
        _target_: data_prep.mixture.mixture
        n: 100000
        gamma: 0.8
      solvers:
      - simplex
      - simplex_random
      - nlr_tuned
      - syrk
      - estimator
      set:
        solver.nlr_tuned.max_iter: 2000
      trace:
        growth: 2
        records: true
      measures:
      - experiments.running.measures.peak_memory
    million:
      data:
        _target_: data_prep.mixture.mixture
        n: 1000000
        gamma: 0.8
      solvers:
      - simplex
      - estimator
      trace:
        growth: 2
        records: true
      measures:
      - experiments.running.measures.peak_memory
    cytof:
      solvers:
      - simplex
      - simplex_random
      - nlr_tuned
      repeats: 20
      trace:
        growth: 2
        records: true
      measures:
      - experiments.running.measures.peak_memory
    tiny:
      data:
        _target_: data_prep.mixture.mixture
        n: 200
        gamma: 0.8
      solvers:
      - product
      - simplex
      - nlr_tuned
      trace:
        growth: 2
        records: true
      measures:
      - experiments.running.measures.peak_memory
    dense:
      data:
        _target_: data_prep.mixture.mixture
        n: 200
        gamma: 0.8
      solvers:
      - sdp
      grid:
        solver.sdp.tol:
        - 0.001
        - 0.0003
        - 0.0001
        - 1.0e-05
    proved:
      data:
        _target_: data_prep.mixture.mixture
        n: 1000000
        gamma: 1.5
      solvers:
      - estimator
      - kmeans10
      measures:
      - experiments.running.measures.peak_memory
    digits:
      data:
        _target_: data_prep.standard.digits
      solvers:
      - estimator
      - estimator_unbounded
      - kmeans100
    wide:
      data:
        _target_: data_prep.standard.blobs
        n: 20000
        d: 768
        n_clusters: 10
        spread: 30.0
      solvers:
      - estimator
      - kmeans10
    many:
      data:
        _target_: data_prep.standard.blobs
        n: 100000
        d: 50
        n_clusters: 50
        spread: 8.0
      solvers:
      - estimator
      - kmeans10
    algorithm1:
      data:
        _target_: data_prep.mixture.mixture
        n: 500
        gamma: 1.2
      solvers:
      - simplex
      - simplex_no_escape
      - product
      - product_tuned
      set:
        mu: 0.01
    iterations:
      data:
        _target_: data_prep.mixture.mixture
        n: 500
        gamma: 1.2
      solvers:
      - simplex
      - simplex_random
      repeats: 9
      grid:
        data.n:
        - 500
        - 10000
        - 100000
  needs: {}
  unrepeatable: []
  summary: experiments.benchmarks.speed.ratios
  figure:
    columns: 2
    size:
    - 11
    - 7.6
    note: The first three panels are on mixtures with K = 4, d = 10 and γ = 0.8, at
      rank 5. The mixture of the last panel has γ = 1.5.
    panels:
    - kind: experiments.benchmarks.shared.clock.time_to_rule
      title: Until feasible and within 1e-4 of the best value
      where:
        part:
        - tiny
        - dense
        - small
        - large
        - million
        solver:
        - product
        - simplex
        - simplex_random
        - nlr
        - nlr_tuned
        - sdp
    - kind: curve
      title: Until the method stops
      x: n_samples
      y: seconds
      where:
        part:
        - tiny
        - small
        - large
        - million
        solver:
        - product
        - simplex
        - simplex_random
        - nlr
        - nlr_tuned
        - estimator
    - kind: curve
      title: Peak memory
      x: n_samples
      y: peak_bytes
      where:
        part:
        - tiny
        - small
        - large
        - million
        solver:
        - product
        - simplex
        - simplex_random
        - nlr
        - nlr_tuned
        - estimator
    - kind: experiments.benchmarks.speed.times_by_problem
      title: The estimator against K-means++
      where:
        part:
        - proved
        - digits
        - wide
        - many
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
  simplex_random:
    _target_: core.solve
    method: simplex
    rank: null
    mu: null
    init: random
    max_iter: null
    escape: true
    _look_:
      label: Newton, simplex
      colour: '#CC6677'
      marker: D
      qualifier: experiments.paper.panels.simplex_marks
    random_state: null
    mu_stages: null
    tol: 1.0e-09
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
  product_tuned:
    _target_: core.solve
    method: product
    rank: null
    mu: null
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
  nlr:
    _target_: baselines.nlr.nlr
    rank: 5
    step: 1.0e-06
    penalty: 10.0
    max_iter: 50000
    _look_:
      label: NLR
      colour: '#009E73'
      marker: ^
      credit: ', published'
      paper_label: NLR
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
  sdp:
    _target_: baselines.sdp.sdp
    tol: 1.0e-06
    max_iter: 50000
    _look_:
      label: SDP by SCS
      colour: '#A88BDB'
      marker: '*'
  syrk:
    _target_: experiments.benchmarks.speed.syrk
    _look_:
      label: One product AᵀA
      colour: '#A6A6A6'
  estimator:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: auto
    effort: 1.0
    tol: 0.0
    _look_:
      label: RiemannianKMeans
      colour: '#661100'
      marker: P
      curve: effort
      is_default: true
  estimator_unbounded:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: auto
    effort: 1.0
    tol: 1.0
    _look_:
      label: Ours, without the bound
      colour: '#E4002B'
      marker: h
      curve: effort
  kmeans10:
    _target_: baselines.kmeans.kmeans
    n_init: 10
    _look_:
      label: K-means++, 10 starts
      colour: '#000000'
      marker: x
      curve: kmeans
  kmeans100:
    _target_: baselines.kmeans.kmeans
    n_init: 100
    _look_:
      label: K-means++, 100 starts
      colour: '#4B3FC4'
      marker: +
      curve: kmeans
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
