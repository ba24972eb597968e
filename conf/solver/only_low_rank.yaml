only_low_rank:
  _target_: experiments.adapters.one_bound
  bound: low_rank
  effort: 1.0
