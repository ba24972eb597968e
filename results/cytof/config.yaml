exp:
  name: cytof
  description: Error and recovery on draws of CyTOF cells, and how near the optimum
    each method is proved to be
  paper: Figure 2
  timing: false
  parts:
    main: {}
    himc:
      data:
        _target_: data_prep.himc.himc
        n: 1800
      set:
        solver.spectral.bandwidth: null
      solvers:
      - product
      - simplex
      - nlr
      - nlr_tuned
      - spectral
      - nmf
      - nmf_tuned
      - kmeans_plain
      - kmeans1
      - kmeans10
      - estimator
  needs: {}
  unrepeatable: []
  summary: experiments.paper.summaries.errors
  figure:
    columns: 2
    size:
    - 10
    - 4.6
    panels:
    - kind: spread
      y: misclustering
      where:
        part: main
      title: Levine cells
    - kind: spread
      y: z_distance
      where:
        part: main
      title: Levine cells
  more_figures:
    himc:
      where:
        part: himc
      note: Spectral clustering gets the HIMC cells at the scale that its bandwidth
        assumes.
      columns: 2
      size:
      - 10
      - 4.6
      panels:
      - kind: spread
        y: misclustering
        title: HIMC cells
      - kind: spread
        y: z_distance
        title: HIMC cells
    rounded:
      columns: 2
      size:
      - 10
      - 4.6
      panels:
      - kind: spread
        y: z_distance_rounded
        where:
          part: main
        title: Levine cells
      - kind: spread
        y: z_distance_rounded
        where:
          part: himc
        title: HIMC cells
  paper_figures:
    figure_2:
      caption: The error and the recovery of the true membership matrix on 50 draws
        of CyTOF cells, from each of two data sets.
      where:
        solver:
        - product
        - nlr
        - spectral
        - nmf
        - kmeans1
      columns: 2
      size:
      - 6.5
      - 3.7
      note: Spectral clustering gets the HIMC cells at the scale that its bandwidth
        assumes.
      panels:
      - kind: spread
        y: misclustering
        where:
          part: main
        title: Levine cells
      - kind: spread
        y: z_distance
        where:
          part: main
        title: Levine cells
      - kind: spread
        y: misclustering
        where:
          part: himc
        title: HIMC cells
      - kind: spread
        y: z_distance
        where:
          part: himc
        title: HIMC cells
  columns:
    median_misclustering: Over draws.
    median_above_best: The cost over the lowest that any method found on that draw,
      less 1.
    median_proved_gap: 1 less the estimator's lower bound over the method's cost.
      If it is small, the error is the objective's.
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
reference: true
aside: false
reuse:
- estimator
shards: 1
shard: 0
data:
  _target_: data_prep.cytof.cytof
  path: levine32_labelled_notransform.csv
  n: 500
  individual: 1
  populations:
  - 2
  - 7
  - 8
  - 9
  transformed: null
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
  estimator:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: auto
    effort: 1.0
    tol: 0.001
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
