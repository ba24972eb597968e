only_prices:
  _target_: experiments.adapters.one_bound
  bound: prices
  effort: 1.0
