only_no_cuts:
  _target_: experiments.benchmarks.exact.one_bound
  bound: no_cuts
  effort: 1.0
  _look_: {label: The SDP without cuts, colour: '#6BC3D6', marker: v, family: one_bound}
