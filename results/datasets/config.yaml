exp:
  name: datasets
  description: The first two principal components of the mixtures and of CyTOF
  timing: false
  parts:
    mixtures:
      data:
        _target_: data_prep.mixture.mixture
        n: 500
        gamma: 1.2
      measures:
      - experiments.measures.points
      grid:
        data.gamma:
        - 1.2
        - 0.8
        - 0.25
    cytof:
      measures:
      - experiments.measures.points
  summary: null
  figure:
    columns: 4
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
      title: CyTOF
n_clusters: null
rank: null
mu: null
init: auto
repeats: 1
seed: 0
threads: null
time_limit: null
out: .
force: false
reference: true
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
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
