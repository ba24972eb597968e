# Clusters of equal size, without a bound.
estimator_equal:
  _target_: experiments.sizes.equal_sizes
  effort: 1.0
