exp:
  name: imbalance
  description: Clusters of 10, 20, 20 and 50 percent, at rank K + 3; and equal clusters
    in much noise
  paper: Figure 12
  timing: false
  parts:
    ours:
      solvers:
      - product
      - simplex
      trace:
        growth: 1.5
        tail: 100
    rivals:
      solvers:
      - nlr
      - nlr_tuned
      - spectral
      - spectral_tuned
      - kmeans_plain
      - kmeans1
      - kmeans10
    noisy:
      data:
        _target_: data_prep.landscape.noisy_mixture
        n: 1000
        d: 1000
        n_clusters: 5
        distance: 4.5
      set:
        rank: null
        mu: null
      solvers:
      - simplex
      - spectral_tuned
      - kmeans_plain
      - kmeans1
      - kmeans10
      - pca_kmeans
      - estimator
      repeats: 10
      measures:
      - experiments.running.measures.adjusted_rand
  needs: {}
  unrepeatable: []
  summary: null
  figure:
    columns: 2
    size:
    - 11.5
    - 7.5
    axes:
      adjusted_rand:
        label: Adjusted Rand index
    panels:
    - kind: spread
      y: misclustering
      where:
        part:
        - ours
        - rivals
      title: Imbalanced clusters
    - kind: spread
      y: adjusted_rand
      where:
        part: noisy
      title: 'Noise: n = d = 1,000, K = 5, centres 4.5 apart'
    - kind: trace
      y: loss_gap
      each: true
      where:
        part: ours
      title: Imbalanced clusters
    - kind: trace
      y: gradient_norm
      each: true
      where:
        part: ours
      title: Imbalanced clusters
  more_figures: {}
  paper_figures:
    figure_12:
      caption: The error and the convergence on clusters of 10, 20, 20 and 50 percent
        of 1,000 rows, at rank K + 3.
      axes:
        iteration:
          scale: linear
      where:
        part:
        - ours
        - rivals
        solver: product
      columns: 2
      size:
      - 6.5
      - 3.6
      panels:
      - kind: spread
        y: misclustering
        where:
          solver:
          - product
          - nlr
          - spectral
      - kind: trace
        y: loss_gap
        each: true
      - kind: trace
        y: gradient_norm
        each: true
      - kind: trace
        y: gradient_norm
        each: true
        last: 30
  columns:
    adjusted_rand: The adjusted Rand index against the true classes.
part: null
n_clusters: null
rank: 7
mu: 0.1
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
reuse: false
shards: 1
shard: 0
data:
  _target_: data_prep.mixture.mixture
  n: 1000
  n_clusters: 4
  d: 10
  gamma: 0.8
  weights:
  - 10
  - 20
  - 20
  - 50
solver:
  product:
    _target_: core.solve
    method: product
    rank: 7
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
  simplex:
    _target_: core.solve
    method: simplex
    rank: 7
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
    max_iter: 50000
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
  spectral:
    _target_: baselines.spectral.spectral
    bandwidth: 1.0
    _look_:
      label: Spectral
      colour: '#CC79A7'
      marker: <
      paper_label: SC
  spectral_tuned:
    _target_: baselines.spectral.spectral
    bandwidth: null
    _look_:
      label: Spectral, tuned
      colour: '#882255'
      marker: '>'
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
  pca_kmeans:
    _target_: baselines.kmeans.pca_kmeans
    n_init: 10
    _look_:
      label: PCA, then K-means++
      colour: '#5B6FD6'
      marker: '1'
  estimator:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: auto
    effort: 1.0
    tol: 1.0
    _look_:
      label: RiemannianKMeans
      colour: '#661100'
      marker: P
      curve: effort
      is_default: true
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
