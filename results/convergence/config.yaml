exp:
  name: convergence
  description: Convergence at the threshold, far below it, and on CyTOF
  paper: Figures 17 to 19
  timing: false
  parts:
    threshold:
      data:
        _target_: data_prep.mixture.mixture
        n: 500
        gamma: 1.0
      trace:
        growth: 1.35
        tail: 250
        eigenvalue: true
    overlapping:
      data:
        _target_: data_prep.mixture.mixture
        n: 500
        gamma: 0.25
      trace:
        growth: 1.35
        tail: 250
        eigenvalue: true
    cytof:
      trace:
        growth: 1.35
        tail: 250
        eigenvalue: true
    himc:
      data:
        _target_: data_prep.himc.himc
        n: 1800
      repeats: 3
      trace:
        growth: 1.35
        tail: 250
        eigenvalue: true
  needs: {}
  unrepeatable: []
  summary: null
  figure:
    columns: 3
    panels:
    - kind: trace
      y: loss_gap
      each: true
      where:
        part: threshold
      title: γ = 1.0
    - kind: trace
      y: gradient_norm
      each: true
      where:
        part: threshold
      title: γ = 1.0
    - kind: trace
      y: min_eigenvalue
      each: true
      where:
        part: threshold
      title: γ = 1.0
    - kind: trace
      y: loss_gap
      each: true
      where:
        part: overlapping
      title: γ = 0.25
    - kind: trace
      y: gradient_norm
      each: true
      where:
        part: overlapping
      title: γ = 0.25
    - kind: trace
      y: min_eigenvalue
      each: true
      where:
        part: overlapping
      title: γ = 0.25
    - kind: trace
      y: loss_gap
      each: true
      where:
        part: cytof
      title: Levine cells
    - kind: trace
      y: gradient_norm
      each: true
      where:
        part: cytof
      title: Levine cells
    - kind: trace
      y: min_eigenvalue
      each: true
      where:
        part: cytof
      title: Levine cells
    - kind: trace
      y: loss_gap
      each: true
      where:
        part: himc
      title: HIMC cells
    - kind: trace
      y: gradient_norm
      each: true
      where:
        part: himc
      title: HIMC cells
    - kind: trace
      y: min_eigenvalue
      each: true
      where:
        part: himc
      title: HIMC cells
  more_figures: {}
  paper_figures:
    figure_17:
      caption: Convergence on a mixture at the threshold of exact recovery (n = 500,
        γ = 1).
      axes:
        iteration:
          scale: linear
      where:
        part: threshold
        solver: product
      columns: 2
      size:
      - 6.5
      - 3.6
      panels:
      - kind: trace
        y: loss_gap
        each: true
      - kind: trace
        y: gradient_norm
        each: true
      - kind: trace
        y: min_eigenvalue
        each: true
      - kind: trace
        y: gradient_norm
        each: true
        last: 30
    figure_18:
      caption: Convergence on a mixture of low separation (n = 500, γ = 0.25).
      axes:
        iteration:
          scale: linear
      where:
        part: overlapping
        solver: product
      columns: 2
      size:
      - 6.5
      - 3.6
      panels:
      - kind: trace
        y: loss_gap
        each: true
      - kind: trace
        y: gradient_norm
        each: true
      - kind: trace
        y: min_eigenvalue
        each: true
      - kind: trace
        y: gradient_norm
        each: true
        last: 30
    figure_19:
      caption: Convergence on the CyTOF cells.
      axes:
        iteration:
          scale: linear
      where:
        part: cytof
        solver: product
      columns: 2
      size:
      - 6.5
      - 3.6
      panels:
      - kind: trace
        y: loss_gap
        each: true
      - kind: trace
        y: gradient_norm
        each: true
      - kind: trace
        y: min_eigenvalue
        each: true
      - kind: trace
        y: gradient_norm
        each: true
        last: 30
  columns: {}
part: null
n_clusters: null
rank: null
mu: 0.01
init: auto
repeats: 5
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
    mu: 0.01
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
    mu: 0.01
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
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
