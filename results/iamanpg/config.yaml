exp:
  name: iamanpg
  description: Against a reconstruction of I-AManPG on CyTOF
  paper: Figure 16
  timing: false
  parts:
    main: {}
    himc:
      data:
        _target_: data_prep.himc.himc
        n: 1800
      repeats: 100
  needs: {}
  unrepeatable: []
  summary: null
  figure:
    columns: 3
    size:
    - 15
    - 6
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
      y: z_distance_rounded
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
    - kind: spread
      y: z_distance_rounded
      where:
        part: himc
      title: HIMC cells
  more_figures: {}
  paper_figures:
    figure_16:
      caption: Newton's method against our reconstruction of I-AManPG, on draws of
        CyTOF cells from each of two data sets.
      where:
        solver:
        - product
        - iamanpg
      columns: 2
      size:
      - 6.5
      - 2.7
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
reference: true
aside: false
reuse: false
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
  iamanpg_random:
    _target_: baselines.iamanpg.iamanpg
    sparsities:
    - 0.01
    - 0.04
    - 0.2
    init: random
    max_iter: 500
    _look_:
      label: I-AManPG, random start
      colour: '#DDCC77'
      marker: d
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
