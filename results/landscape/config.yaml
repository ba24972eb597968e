exp:
  name: landscape
  description: How often a start ends at a second-order critical point that is far
    from the global optimum
  paper: The assumption of a benign landscape
  timing: false
  parts:
    separation:
      data:
        _target_: data_prep.landscape.scaled_mixture
        n: 120
        gamma: 1.2
        scale: 1.0
      solvers:
      - product
      - simplex_random_no_escape
      - simplex_random
      measures:
      - experiments.paper.measures.spurious
      grid:
        data.gamma:
        - 0.25
        - 0.5
        - 1.2
        - 2.0
    scales:
      data:
        _target_: data_prep.landscape.scaled_mixture
        n: 120
        gamma: 1.2
        scale: 1.0
      solvers:
      - product
      - simplex_random_no_escape
      - simplex_random
      measures:
      - experiments.paper.measures.spurious
      grid:
        data.scale:
        - 2.0
        - 4.0
        - 8.0
        - 16.0
    rank:
      data:
        _target_: data_prep.landscape.scaled_mixture
        n: 120
        gamma: 1.2
        scale: 1.0
      set:
        data.scale: 8.0
      solvers:
      - product
      - simplex_random_no_escape
      - simplex_random
      measures:
      - experiments.paper.measures.spurious
      grid:
        rank:
        - 5
        - 6
        - 8
    small_instances:
      set:
        data.most_rows: 150
      solvers:
      - product
      - simplex_random_no_escape
      - simplex_random
      repeats: 1
      measures:
      - experiments.paper.measures.spurious
    instances:
      set:
        sdp_gap: false
      solvers:
      - simplex_random_no_escape
      - simplex_random
      - simplex_no_escape
      - simplex
      repeats: 3
      measures:
      - experiments.paper.measures.spurious
    real_rank:
      set:
        data.fewest_clusters: 10
        sdp_gap: false
      solvers:
      - simplex_random_no_escape
      - simplex_random
      repeats: 3
      measures:
      - experiments.paper.measures.spurious
      grid:
        rank:
        - 11
        - 15
        - 20
  needs: {}
  unrepeatable: []
  summary: experiments.paper.summaries.counts
  figure:
    columns: 3
    note: A start is spurious if it converges over 1% above the cost of a known partition.
      Mixtures have n = 120, K = 4, d = 10, γ = 1.2 and rank K + 1 unless shown. The
      product form has no escape, and lowers μ in four stages. On mixtures of equal
      scales, the table counts the spurious starts.
    axes:
      spurious:
        label: Starts that end at a spurious point
        percent: true
      sdp_gap:
        label: Above the SDP's optimum, relative
        scale: log
      data.scale:
        label: Largest cluster's scale over the smallest's
    panels:
    - kind: curve
      x: data.scale
      y: spurious
      mean: true
      where:
        part: scales
      title: Mixtures of unequal scales
    - kind: curve
      x: rank
      y: spurious
      mean: true
      where:
        part: rank
      title: Mixtures with scales from 1 to 8
    - kind: curve
      x: n_clusters
      y: spurious
      mean: true
      where:
        part: small_instances
      title: Real instances of up to 150 rows
    - kind: curve
      x: n_clusters
      y: spurious
      mean: true
      where:
        part: instances
      title: All real instances
    - kind: curve
      x: rank
      y: spurious
      mean: true
      where:
        part: real_rank
      title: Real instances with K = 10
    - kind: curve
      x: data.gamma
      y: sdp_gap
      where:
        part: separation
      title: Mixtures of equal scales
    - kind: curve
      x: data.scale
      y: sdp_gap
      where:
        part: scales
      title: Mixtures of unequal scales
    - kind: curve
      x: n_clusters
      y: sdp_gap
      where:
        part: small_instances
      title: Real instances of up to 150 rows
  more_figures: {}
  paper_figures: {}
  columns:
    relaxed_excess: ‖X‖² − ‖XᵀU‖² over the cost of the reference partition, less 1.
    spurious: Trials that converged with a relaxed excess above 1%.
    median_sdp_excess: The median `sdp_gap` of those starts.
    loose_bounds: Those whose bound on the SDP did not converge, so that their gap
      may be overstated.
    n_escapes: The jumps that the escape made.
    setting: What the part varies, and its value.
    starts: Trials with a result.
    critical: Those that converged to a second-order critical point.
    far: Those with a relaxed excess above 1%, whether or not they converged.
    worst_excess: The largest relaxed excess.
part: null
n_clusters: null
rank: null
mu: null
init: auto
repeats: 10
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
  _target_: data_prep.landscape.instances
  path: kmeans-instances
  fewest_clusters: 2
  most_clusters: 10
  most_rows: null
solver:
  product:
    _target_: core.solve
    method: product
    rank: null
    mu: null
    init: auto
    mu_stages: null
    tol: 1.0e-08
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
  simplex_random_no_escape:
    _target_: core.solve
    method: simplex
    rank: null
    mu: null
    init: random
    max_iter: null
    escape: false
    _look_:
      label: Newton, simplex
      colour: '#4E9A06'
      marker: '>'
      qualifier: experiments.paper.panels.simplex_marks
    random_state: null
    mu_stages: null
    tol: 1.0e-09
    max_time: null
    callback: null
    kappa_minus: null
    kappa_plus: null
  simplex_random:
    _target_: core.solve
    method: simplex
    rank: null
    mu: null
    init: random
    max_iter: null
    escape: true
    _look_:
      label: Newton, simplex
      colour: '#CC6677'
      marker: D
      qualifier: experiments.paper.panels.simplex_marks
    random_state: null
    mu_stages: null
    tol: 1.0e-09
    max_time: null
    callback: null
    kappa_minus: null
    kappa_plus: null
  simplex_no_escape:
    _target_: core.solve
    method: simplex
    rank: null
    mu: null
    init: auto
    max_iter: null
    escape: false
    _look_:
      label: Newton, simplex
      colour: '#8E44AD'
      marker: <
      qualifier: experiments.paper.panels.simplex_marks
    random_state: null
    mu_stages: null
    tol: 1.0e-09
    max_time: null
    callback: null
    kappa_minus: null
    kappa_plus: null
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
