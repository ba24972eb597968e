# Clusters of equal size at the least effort, without a bound.
estimator_equal_quick:
  _target_: experiments.sizes.equal_sizes
  effort: 0.0
