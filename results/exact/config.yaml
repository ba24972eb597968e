exp:
  name: exact
  description: The gap that certify proves on the cases of the exact solvers, and
    its time
  paper: null
  timing: true
  parts:
    standard:
      solvers:
      - certify_long
    planar:
      solvers:
      - certify_long
      set:
        data.cases: planar
      measures:
      - experiments.benchmarks.exact.planar
    wide:
      solvers:
      - certify_long
      set:
        data.cases: wide
    large:
      solvers:
      - certify_linear
      - kmeans10
      set:
        data.cases: large
    touching:
      solvers:
      - certify_linear
      - estimator
      set:
        data.cases: touching
    large_touching:
      solvers:
      - certify_linear
      - certify_patient
      - kmeans10
      set:
        data.cases: large_touching
    growth:
      data:
        _target_: data_prep.standard.blobs
        n: 5000
        d: 30
        n_clusters: 10
        spread: 12.0
      solvers:
      - certify_linear
      grid:
        data.n:
        - 4000
        - 40000
      measures:
      - experiments.running.measures.peak_memory
    each_on_digits:
      data:
        _target_: data_prep.standard.digits
      solvers:
      - only_low_rank
      - only_no_cuts
      - only_semidefinite
      set:
        solver.only_low_rank.effort: 1.0
        solver.only_no_cuts.effort: 1.0
        solver.only_semidefinite.effort: 1.0
      grid:
        solver.only_prices.effort:
        - 0.03
        - 0.1
        - 0.3
        - 1.0
    each_in_the_plane:
      data:
        _target_: data_prep.standard.blobs
        n: 1000
        d: 2
        n_clusters: 10
        spread: 2.0
      solvers:
      - only_prices
      - only_low_rank
      - only_no_cuts
      - only_semidefinite
      set:
        solver.only_low_rank.effort: 1.0
        solver.only_no_cuts.effort: 1.0
        solver.only_semidefinite.effort: 1.0
      grid:
        solver.only_prices.effort:
        - 0.03
        - 0.1
        - 0.3
        - 1.0
    each_on_a_mixture:
      data:
        _target_: data_prep.mixture.mixture
        n: 10000
        gamma: 0.8
      solvers:
      - only_low_rank
      - only_no_cuts
      - only_semidefinite
      set:
        solver.only_low_rank.effort: 1.0
        solver.only_no_cuts.effort: 1.0
        solver.only_semidefinite.effort: 1.0
      grid:
        solver.only_prices.effort:
        - 0.03
        - 0.1
        - 0.3
        - 1.0
  needs: {}
  unrepeatable: []
  summary: experiments.benchmarks.exact.gaps
  figure:
    columns: 4
    size:
    - 14
    - 8
    share_y: true
    note: Our time is that of certify, without finding the partition. A published
      mark has the gap at the root, and the time to the solver's end.
    panels:
    - kind: experiments.benchmarks.shared.tradeoffs.gap_against_time
      where:
        part: standard
      title: Standard instances
    - kind: experiments.benchmarks.shared.tradeoffs.gap_against_time
      where:
        part: planar
      title: Planar cases
    - kind: experiments.benchmarks.shared.tradeoffs.gap_against_time
      where:
        part: wide
      title: 7 to 310 columns
    - kind: experiments.benchmarks.shared.tradeoffs.gap_against_time
      where:
        part: large
        solver: certify_linear
      title: 100,000 rows and more, in 2 or 3 columns
    - kind: experiments.benchmarks.shared.tradeoffs.gap_against_time
      where:
        part:
        - touching
        - large_touching
        solver:
        - certify_linear
        - certify_patient
      title: Clusters that touch, in many dimensions
    - kind: experiments.benchmarks.exact.gap_with_effort
      where:
        part: each_on_digits
      title: 'Each bound alone: digits'
    - kind: experiments.benchmarks.exact.gap_with_effort
      where:
        part: each_in_the_plane
      title: 'Each bound alone: plane, n = 1,000'
    - kind: experiments.benchmarks.exact.gap_with_effort
      where:
        part: each_on_a_mixture
      title: 'Each bound alone: mixture, n = 10,000'
  more_figures: {}
  paper_figures: {}
  columns:
    published_gap: The root gap of Sudoso and Aloise's column generation.
    published_seconds: Its time to the end, on their machine.
    sos_sdp_seconds: The time of SOS-SDP there, whose limit was 86,400.
    cases: A set of cases, or one large case.
    trials: How many there are.
    within_1e-4: Cases with a gap of at most 0.01%.
    within_1e-3: Cases with a gap of at most 0.1%.
    within_5e-3: Cases with a gap of at most 0.5%.
    within_1e-2: Cases with a gap of at most 1%.
    longest_seconds: The time of the slowest case.
    least_speed_up: The smallest ratio of the published time to ours.
    times_ten_starts: Our time over that of KMeans with 10 starts.
part: null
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
reference: false
aside: false
reuse: false
shards: 1
shard: 0
data:
  _target_: data_prep.instances.benchmark
  cases: standard
  path: null
solver:
  certify_long:
    _target_: experiments.adapters.certificate
    effort: 20.0
    tol: 0.0001
    max_time: 58.0
    _look_:
      label: certify, to 0.01% or a minute
      colour: '#1D5F8A'
  certify_linear:
    _target_: experiments.adapters.certificate
    method: linear
    effort: 1.0
    _look_:
      label: certify at its defaults
      colour: '#8C2D04'
  certify_patient:
    _target_: experiments.adapters.certificate
    effort: 6.0
    max_time: 115.0
    _look_:
      label: certify, up to two minutes
      colour: '#F28E2B'
      marker: D
  estimator:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: auto
    effort: 1.0
    tol: 0.0
    _look_:
      label: RiemannianKMeans
      colour: '#661100'
      marker: P
      curve: effort
      is_default: true
  kmeans10:
    _target_: baselines.kmeans.kmeans
    n_init: 10
    _look_:
      label: K-means++, 10 starts
      colour: '#000000'
      marker: x
      curve: kmeans
  only_prices:
    _target_: experiments.benchmarks.exact.one_bound
    bound: prices
    effort: 1.0
    _look_:
      label: The price bound
      colour: '#5FA832'
      marker: o
      family: one_bound
  only_low_rank:
    _target_: experiments.benchmarks.exact.one_bound
    bound: low_rank
    effort: 1.0
    _look_:
      label: The low-rank bound
      colour: '#9467BD'
      marker: ^
      family: one_bound
  only_no_cuts:
    _target_: experiments.benchmarks.exact.one_bound
    bound: no_cuts
    effort: 1.0
    _look_:
      label: The SDP without cuts
      colour: '#6BC3D6'
      marker: v
      family: one_bound
  only_semidefinite:
    _target_: experiments.benchmarks.exact.one_bound
    bound: semidefinite
    effort: 1.0
    _look_:
      label: The SDP with cuts
      colour: '#C2185B'
      marker: s
      family: one_bound
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
