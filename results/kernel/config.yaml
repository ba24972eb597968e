exp:
  name: kernel
  description: Circles and moons with the RBF kernel, exact and by Nyström features
  paper: Figure 11
  timing: false
  parts:
    exact:
      measures:
      - experiments.running.measures.points
      set:
        data.features: exact
      grid:
        data.shape:
        - circles
        - moons
    nystroem:
      measures:
      - experiments.running.measures.points
      grid:
        data.n_components:
        - 40
        - 200
        data.shape:
        - circles
        - moons
  needs: {}
  unrepeatable: []
  summary: null
  figure:
    columns: 3
    note: The kernel is exp(−γ‖x − y‖²), with the paper's "bandwidths" as γ, 3 for
      the circles and 15 for the moons. The errors on the circles are all zero, and
      not drawn.
    panels:
    - kind: points
      colour: cluster
      axes:
      - x₁
      - x₂
      where:
        dataset: circles
        part: exact
        solver: product
      title: Exact kernel
    - kind: points
      colour: cluster
      axes:
      - x₁
      - x₂
      where:
        dataset: circles
        data.n_components: 200
        solver: product
      title: Nyström 200
    - kind: points
      colour: cluster
      axes:
      - x₁
      - x₂
      where:
        dataset: circles
        data.n_components: 40
        solver: product
      title: Nyström 40
    - kind: points
      colour: cluster
      axes:
      - x₁
      - x₂
      where:
        dataset: moons
        part: exact
        solver: product
      title: Exact kernel
    - kind: points
      colour: cluster
      axes:
      - x₁
      - x₂
      where:
        dataset: moons
        data.n_components: 200
        solver: product
      title: Nyström 200
    - kind: points
      colour: cluster
      axes:
      - x₁
      - x₂
      where:
        dataset: moons
        data.n_components: 40
        solver: product
      title: Nyström 40
    - kind: spread
      y: misclustering
      where:
        dataset: moons
        part: exact
      title: Exact kernel
    - kind: spread
      y: misclustering
      where:
        dataset: moons
        data.n_components: 200
      title: Nyström 200
    - kind: spread
      y: misclustering
      where:
        dataset: moons
        data.n_components: 40
      title: Nyström 40
  more_figures: {}
  paper_figures:
    figure_11:
      caption: Circles and moons, clustered with the RBF kernel at the paper's bandwidths
        of 3 and 15.
      where:
        part: exact
        solver: product
      columns: 2
      size:
      - 6
      - 2.9
      panels:
      - kind: points
        colour: cluster
        axes:
        - x₁
        - x₂
        where:
          dataset: circles
        title: Circles
      - kind: points
        colour: cluster
        axes:
        - x₁
        - x₂
        where:
          dataset: moons
        title: Moons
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
sdp_gap: false
keep_labels: 20000
out: .
force: false
reference: false
aside: false
reuse:
- estimator
shards: 1
shard: 0
data:
  _target_: data_prep.shapes.shapes
  shape: moons
  n: 500
  noise: 0.05
  gamma: null
  features: nystroem
  n_components: 40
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
  kmeans10:
    _target_: baselines.kmeans.kmeans
    n_init: 10
    _look_:
      label: K-means++, 10 starts
      colour: '#000000'
      marker: x
      curve: kmeans
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
