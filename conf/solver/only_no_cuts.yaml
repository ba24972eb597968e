only_no_cuts:
  _target_: experiments.adapters.one_bound
  bound: no_cuts
  effort: 1.0
