only_semidefinite:
  _target_: experiments.adapters.one_bound
  bound: semidefinite
  effort: 1.0
