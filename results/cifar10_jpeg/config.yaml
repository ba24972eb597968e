exp:
  name: cifar10_jpeg
  description: What JPEG copies of the CIFAR-10 images change, on those that are also
    at hand without loss
  paper: A check on Figure 10
  timing: false
  parts:
    main:
      grid:
        data.kind:
        - lossless
        - jpeg
  needs: {}
  unrepeatable: []
  summary: null
  figure:
    columns: 1
    size:
    - 7
    - 3.6
    panels:
    - kind: spread
      y: misclustering
      where:
        data.kind: lossless
      title: Lossless originals
    - kind: spread
      y: misclustering
      where:
        data.kind: jpeg
      title: JPEG copies
  more_figures: {}
  paper_figures: {}
  columns: {}
part: null
n_clusters: null
rank: null
mu: null
init: auto
repeats: 50
seed: 0
threads: null
time_limit: null
sdp_gap: false
keep_labels: 20000
out: .
force: false
reference: false
aside: false
reuse: false
shards: 1
shard: 0
data:
  _target_: data_prep.cifar10_copies.copies
  path: null
  kind: jpeg
  n: 1000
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
