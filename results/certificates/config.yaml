exp:
  name: certificates
  description: How often a partition is proved optimal, and the gap where it is not
  paper: null
  timing: false
  parts:
    separation:
      data:
        _target_: data_prep.mixture.mixture
        n: 200
        gamma: 1.2
      repeats: 20
      grid:
        data.gamma:
        - 0.6
        - 0.8
        - 1.0
        - 1.2
        - 1.5
    size:
      data:
        _target_: data_prep.mixture.mixture
        n: 200
        gamma: 1.0
      solvers:
      - certify_closed_form
      - certify_linear
      repeats: 20
      grid:
        data.n:
        - 100
        - 200
        - 400
        - 2000
        - 10000
    size_dense:
      data:
        _target_: data_prep.mixture.mixture
        n: 200
        gamma: 1.0
      solvers:
      - certify_sdp
      repeats: 20
      grid:
        data.n:
        - 100
        - 200
        - 400
    proofs:
      data:
        _target_: data_prep.mixture.mixture
        n: 500
        d: 20
        gamma: 1.2
      solvers:
      - certify_closed_form
      - certify_linear
      repeats: 50
    overlap:
      data:
        _target_: data_prep.mixture.mixture
        n: 2000
        gamma: 0.8
      solvers:
      - certify_closed_form
      - certify_linear
      repeats: 10
    cytof:
      repeats: 1
  needs: {}
  unrepeatable: []
  summary: experiments.benchmarks.certificates.certificates
  figure:
    columns: 2
    panels:
    - kind: curve
      x: data.gamma
      y: certified
      mean: true
      where:
        part: separation
      title: n = 200
    - kind: curve
      x: data.gamma
      y: gap
      where:
        part: separation
      title: n = 200
    - kind: curve
      x: n_samples
      y: certified
      mean: true
      where:
        part:
        - size
        - size_dense
      title: γ = 1
    - kind: curve
      x: n_samples
      y: gap
      where:
        part:
        - size
        - size_dense
      title: γ = 1
  more_figures: {}
  paper_figures: {}
  columns: {}
part: null
n_clusters: null
rank: null
mu: null
init: auto
repeats: 5
seed: 0
threads: null
time_limit: null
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
  n: 658
  individual: 1
  populations:
  - 2
  - 7
  - 8
  - 9
  transformed: null
solver:
  certify_closed_form:
    _target_: experiments.adapters.certificate
    method: linear
    effort: 0.0
    _look_:
      label: certify, closed form alone
      colour: '#A3A02C'
      marker: ^
  certify_linear:
    _target_: experiments.adapters.certificate
    method: linear
    effort: 1.0
    _look_:
      label: certify at its defaults
      colour: '#8C2D04'
  certify_sdp:
    _target_: experiments.adapters.certificate
    method: sdp
    max_iter: 400
    _look_:
      label: certify with method sdp
      colour: '#6699CC'
      marker: s
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
