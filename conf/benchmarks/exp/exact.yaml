# @package _global_
defaults:
  - override /data: benchmark
  - override /solver: [certify_long, certify_linear, certify_patient, estimator, kmeans10, only_prices, only_low_rank, only_no_cuts, only_semidefinite]

repeats: 1

exp:
  name: exact
  description: The gap that certify proves on the cases of the exact solvers, and its time
  timing: true
  summary: experiments.benchmarks.exact.gaps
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
  parts:
    standard:
      solvers: [certify_long]
    planar:
      solvers: [certify_long]
      set: {data.cases: planar}
      measures: [experiments.benchmarks.exact.planar]
    wide:
      solvers: [certify_long]
      set: {data.cases: wide}
    large:
      solvers: [certify_linear, kmeans10]
      set: {data.cases: large}
    touching:
      solvers: [certify_linear, estimator]
      set: {data.cases: touching}
    large_touching:
      solvers: [certify_linear, certify_patient, kmeans10]
      set: {data.cases: large_touching}
    growth:
      data: {_target_: data_prep.standard.blobs, n: 5000, d: 30, n_clusters: 10, spread: 12.0}
      solvers: [certify_linear]
      grid:
        data.n: [4000, 40000]
      measures: [experiments.running.measures.peak_memory]
    each_on_digits:
      data: {_target_: data_prep.standard.digits}
      solvers: [only_low_rank, only_no_cuts, only_semidefinite]
      set: &same_effort
        solver.only_low_rank.effort: ${oc.select:solver.only_prices.effort,1.0}
        solver.only_no_cuts.effort: ${oc.select:solver.only_prices.effort,1.0}
        solver.only_semidefinite.effort: ${oc.select:solver.only_prices.effort,1.0}
      grid: &efforts
        solver.only_prices.effort: [0.03, 0.1, 0.3, 1.0]
    each_in_the_plane:
      data: {_target_: data_prep.standard.blobs, n: 1000, d: 2, n_clusters: 10, spread: 2.0}
      solvers: [only_prices, only_low_rank, only_no_cuts, only_semidefinite]
      set: *same_effort
      grid: *efforts
    each_on_a_mixture:
      data: {_target_: data_prep.mixture.mixture, n: 10000, gamma: 0.8}
      solvers: [only_low_rank, only_no_cuts, only_semidefinite]
      set: *same_effort
      grid: *efforts
  figure:
    columns: 4
    size: [14, 8]
    share_y: true
    note: Our time is that of certify, without finding the partition. A published mark has the gap at the root, and the time to the solver's end.
    panels:
      - {kind: &panel experiments.benchmarks.shared.tradeoffs.gap_against_time, where: {part: standard}, title: Standard instances}
      - {kind: *panel, where: {part: planar}, title: Planar cases}
      - {kind: *panel, where: {part: wide}, title: 7 to 310 columns}
      - {kind: *panel, where: {part: large, solver: certify_linear}, title: "100,000 rows and more, in 2 or 3 columns"}
      - kind: *panel
        where: {part: [touching, large_touching], solver: [certify_linear, certify_patient]}
        title: Clusters that touch, in many dimensions
      - {kind: &each experiments.benchmarks.exact.gap_with_effort, where: {part: each_on_digits}, title: "Each bound alone: digits"}
      - {kind: *each, where: {part: each_in_the_plane}, title: "Each bound alone: plane, n = 1,000"}
      - {kind: *each, where: {part: each_on_a_mixture}, title: "Each bound alone: mixture, n = 10,000"}
