exp:
  name: datasets
  description: The mixtures and CyTOF, in two planes
  paper: Figures 8 and 9
  timing: false
  parts:
    mixtures:
      data:
        _target_: data_prep.mixture.mixture
        n: 500
        gamma: 1.2
      measures:
      - experiments.paper.measures.points_apart
      grid:
        data.gamma:
        - 1.2
        - 0.8
        - 0.25
    cytof:
      measures:
      - experiments.paper.measures.points_apart
    himc:
      data:
        _target_: data_prep.himc.himc
        n: 1800
      measures:
      - experiments.paper.measures.points_apart
  needs: {}
  unrepeatable: []
  summary: null
  figure:
    columns: 5
    size:
    - 15.5
    - 6.6
    note: 'Top: the paper''s view, in which classes that are far apart can coincide,
      as four means span three dimensions. Bottom: the plane that keeps the nearest
      two class means furthest apart, which is chosen with the true classes.'
    panels:
    - kind: points
      colour: class
      where:
        part: mixtures
      split: data.gamma
    - kind: points
      colour: class
      where:
        part: cytof
      title: Levine cells
    - kind: points
      colour: class
      where:
        part: himc
      title: HIMC cells
    - kind: points
      colour: class
      apart: true
      axes:
      - First direction between classes
      - Second direction between classes
      where:
        part: mixtures
      split: data.gamma
    - kind: points
      colour: class
      apart: true
      axes:
      - First direction between classes
      - Second direction between classes
      where:
        part: cytof
      title: Levine cells
    - kind: points
      colour: class
      apart: true
      axes:
      - First direction between classes
      - Second direction between classes
      where:
        part: himc
      title: HIMC cells
  more_figures: {}
  paper_figures:
    figure_8:
      caption: The mixture at three separations, on its first two principal components.
        Four means span three dimensions, so two of the classes coincide in this plane.
      size:
      - 6.5
      - 2.3
      panels:
      - kind: points
        colour: class
        axes:
        - Component 1
        - Component 2
        where:
          part: mixtures
        split: data.gamma
    figure_9:
      caption: The CyTOF cells on their first two principal components.
      size:
      - 3.6
      - 3.0
      panels:
      - kind: points
        colour: class
        where:
          part: cytof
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
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
