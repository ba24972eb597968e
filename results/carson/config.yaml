exp:
  name: carson
  description: The penalized manifold method of Carson et al. on CyTOF, stage by stage
  paper: Figure 4
  timing: false
  parts:
    rivals:
      solvers:
      - carson
      - carson_authors
      trace:
        growth: 3
        stage_ends: true
    reference:
      solvers:
      - product
      - simplex
      - kmeans10
    himc_rivals:
      data:
        _target_: data_prep.himc.himc
        n: 1800
      solvers:
      - carson
      - carson_authors
      repeats: 10
      trace:
        growth: 3
        stage_ends: true
    himc_reference:
      data:
        _target_: data_prep.himc.himc
        n: 1800
      solvers:
      - product
      - simplex
      - kmeans10
      repeats: 10
  needs: {}
  unrepeatable: []
  summary: null
  figure:
    columns: 3
    panels:
    - kind: stages
      y: misclustering
      solver: carson
      ticks:
      - '0'
      - 1e4
      - 1e6
      - 1e7
      xlabel: Penalty λ
      where:
        dataset: cytof
      title: Levine cells
    - kind: stages
      y: z_distance
      solver: carson
      ticks:
      - '0'
      - 1e4
      - 1e6
      - 1e7
      xlabel: Penalty λ
      where:
        dataset: cytof
      title: Levine cells
    - kind: stages
      y: z_distance_rounded
      solver: carson
      ticks:
      - '0'
      - 1e4
      - 1e6
      - 1e7
      xlabel: Penalty λ
      where:
        dataset: cytof
      title: Levine cells
    - kind: stages
      y: misclustering
      solver: carson
      ticks:
      - '0'
      - 1e4
      - 1e6
      - 1e7
      xlabel: Penalty λ
      where:
        dataset: himc
      title: HIMC cells
    - kind: stages
      y: z_distance
      solver: carson
      ticks:
      - '0'
      - 1e4
      - 1e6
      - 1e7
      xlabel: Penalty λ
      where:
        dataset: himc
      title: HIMC cells
    - kind: stages
      y: z_distance_rounded
      solver: carson
      ticks:
      - '0'
      - 1e4
      - 1e6
      - 1e7
      xlabel: Penalty λ
      where:
        dataset: himc
      title: HIMC cells
  more_figures:
    authors:
      columns: 3
      panels:
      - kind: stages
        y: misclustering
        solver: carson_authors
        xlabel: Stage of the authors' schedule
        where:
          dataset: cytof
        title: Levine cells
      - kind: stages
        y: z_distance
        solver: carson_authors
        xlabel: Stage of the authors' schedule
        where:
          dataset: cytof
        title: Levine cells
      - kind: stages
        y: negativity
        solver: carson_authors
        xlabel: Stage of the authors' schedule
        where:
          dataset: cytof
        title: Levine cells
      - kind: stages
        y: misclustering
        solver: carson_authors
        xlabel: Stage of the authors' schedule
        where:
          dataset: himc
        title: HIMC cells
      - kind: stages
        y: z_distance
        solver: carson_authors
        xlabel: Stage of the authors' schedule
        where:
          dataset: himc
        title: HIMC cells
      - kind: stages
        y: negativity
        solver: carson_authors
        xlabel: Stage of the authors' schedule
        where:
          dataset: himc
        title: HIMC cells
  paper_figures:
    figure_4:
      caption: The method of Carson et al. on CyTOF cells as its penalty rises, with
        Newton's method for reference.
      where:
        solver:
        - carson
        - product
      size:
      - 6.5
      - 3.9
      panels:
      - kind: stages
        y: misclustering
        solver: carson
        ticks:
        - '0'
        - 1e4
        - 1e6
        - 1e7
        xlabel: Penalty λ
        where:
          dataset: cytof
        title: Levine cells
      - kind: stages
        y: z_distance
        solver: carson
        ticks:
        - '0'
        - 1e4
        - 1e6
        - 1e7
        xlabel: Penalty λ
        where:
          dataset: cytof
        title: Levine cells
      - kind: stages
        y: negativity
        solver: carson
        ticks:
        - '0'
        - 1e4
        - 1e6
        - 1e7
        xlabel: Penalty λ
        where:
          dataset: cytof
        title: Levine cells
      - kind: stages
        y: misclustering
        solver: carson
        ticks:
        - '0'
        - 1e4
        - 1e6
        - 1e7
        xlabel: Penalty λ
        where:
          dataset: himc
        title: HIMC cells
      - kind: stages
        y: z_distance
        solver: carson
        ticks:
        - '0'
        - 1e4
        - 1e6
        - 1e7
        xlabel: Penalty λ
        where:
          dataset: himc
        title: HIMC cells
      - kind: stages
        y: negativity
        solver: carson
        ticks:
        - '0'
        - 1e4
        - 1e6
        - 1e7
        xlabel: Penalty λ
        where:
          dataset: himc
        title: HIMC cells
  columns: {}
part: null
n_clusters: null
rank: null
mu: null
init: auto
repeats: 20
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
  carson:
    _target_: baselines.carson.carson
    penalties:
    - 0
    - 10000.0
    - 1000000.0
    - 10000000.0
    max_iter: 10000
    _look_:
      label: Carson
      colour: '#AA4499'
      marker: ^
      credit: ', paper''s λ'
      paper_label: Carson et al.
  carson_authors:
    _target_: baselines.carson.carson
    penalties: null
    max_iter: 10000
    _look_:
      label: Carson
      colour: '#2EC4C4'
      marker: v
      credit: ', authors'' path'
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
