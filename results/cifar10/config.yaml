exp:
  name: cifar10
  description: Every method on draws of CIFAR-10 image embeddings
  paper: Figure 10
  timing: false
  parts:
    main:
      solvers:
      - product
      - simplex
      - nlr
      - nlr_tuned
      - spectral
      - spectral_tuned
      - nmf
      - nmf_tuned
      - iamanpg
      - kmeans_plain
      - kmeans1
      - kmeans10
    carson:
      solvers:
      - carson_authors
      repeats: 10
    picture:
      solvers:
      - simplex
      repeats: 1
      measures:
      - experiments.running.measures.points
    before_pca:
      set:
        data.pca: false
      solvers:
      - simplex
      - spectral
      - spectral_tuned
      - kmeans_plain
      - kmeans1
      - kmeans10
      repeats: 10
  needs: {}
  unrepeatable: []
  summary: null
  figure:
    columns: 2
    size:
    - 10
    - 5
    methods:
      nlr:
        label: NLR, rescaled
    note: NLR and spectral clustering get the data at the scale that their settings
      assume.
    panels:
    - kind: spread
      y: misclustering
      where:
        part:
        - main
        - carson
      title: 50 principal components
    - kind: spread
      y: z_distance
      where:
        part:
        - main
        - carson
      title: 50 principal components
  more_figures:
    rounded:
      size:
      - 6.5
      - 5
      panels:
      - kind: spread
        y: z_distance_rounded
        where:
          part:
          - main
          - carson
        title: 50 principal components
    before_pca:
      size:
      - 6.5
      - 2.8
      panels:
      - kind: spread
        y: misclustering
        where:
          part: before_pca
        title: The 768 features before PCA
  paper_figures:
    figure_10:
      caption: The error on 50 draws of 1,000 CIFAR-10 images embedded by ViT-B/16,
        and the principal components of one draw.
      columns: 2
      size:
      - 6.5
      - 2.6
      note: NLR and spectral clustering get the data at the scale that their settings
        assume.
      panels:
      - kind: spread
        y: misclustering
        where:
          part: main
          solver:
          - product
          - nlr
          - spectral
          - nmf
          - kmeans1
      - kind: points
        colour: class
        where:
          part: picture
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
sdp_gap: true
keep_labels: 20000
out: .
force: false
reference: false
aside: false
reuse:
- product
- simplex
- nlr
- nlr_tuned
- nmf
- nmf_tuned
- carson_authors
- iamanpg
- kmeans_plain
- kmeans1
- kmeans10
shards: 1
shard: 0
data:
  _target_: data_prep.cifar10.cifar10
  path: null
  n: 1000
  pca: true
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
  nlr:
    _target_: baselines.nlr.nlr
    rank: null
    step: 0.015
    penalty: 1.2
    max_iter: 50000
    _look_:
      label: NLR
      colour: '#009E73'
      marker: ^
      credit: ', published'
      paper_label: NLR
    scaled: true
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
  spectral:
    _target_: baselines.spectral.spectral
    bandwidth: 1.0
    _look_:
      label: Spectral
      colour: '#CC79A7'
      marker: <
      paper_label: SC
    unit_rows: true
  spectral_tuned:
    _target_: baselines.spectral.spectral
    bandwidth: null
    _look_:
      label: Spectral, tuned
      colour: '#882255'
      marker: '>'
    unit_rows: true
    n_neighbors: 30
  nmf:
    _target_: baselines.nmf.nmf
    step: 1.0e-06
    max_iter: 50000
    _look_:
      label: NMF
      colour: '#56B4E9'
      marker: p
      paper_label: NMF
  nmf_tuned:
    _target_: baselines.nmf.nmf
    scaled: true
    step: 0.1
    max_iter: 50000
    _look_:
      label: NMF, tuned
      colour: '#332288'
      marker: h
  carson_authors:
    _target_: baselines.carson.carson
    penalties: null
    max_iter: 10000
    _look_:
      label: Carson
      colour: '#2EC4C4'
      marker: v
      credit: ', authors'' path'
  iamanpg:
    _target_: baselines.iamanpg.iamanpg
    sparsities:
    - 0.01
    - 0.04
    - 0.2
    init: spectral
    max_iter: 500
    _look_:
      label: I-AManPG (rebuilt)
      colour: '#117733'
      marker: D
      paper_label: I-AManPG
  kmeans_plain:
    _target_: baselines.plain_kmeans.plain_kmeans
    _look_:
      label: K-means seeded by distance
      colour: '#999933'
      marker: +
  kmeans1:
    _target_: baselines.kmeans.kmeans
    n_init: 1
    _look_:
      label: K-means++, 1 start
      colour: '#888888'
      marker: x
      curve: kmeans
      is_default: true
      paper_label: KM++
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
