only_semidefinite:
  _target_: experiments.benchmarks.exact.one_bound
  bound: semidefinite
  effort: 1.0
  _look_: {label: The SDP with cuts, colour: '#C2185B', marker: s, family: one_bound}
