# Rows with lognormal weights, in clusters of equal capacity.
estimator_capacities:
  _target_: experiments.sizes.capacities
  slack: 0.02
