# The estimator's search, without a bound. `without` switches off one of `core.search.plan.MECHANISMS`.
ablated:
  _target_: experiments.adapters.ablated
  without: null
