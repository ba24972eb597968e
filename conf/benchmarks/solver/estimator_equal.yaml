# Clusters of equal size, without a bound.
estimator_equal:
  _target_: experiments.benchmarks.sizes.equal_sizes
  effort: 1.0
  _look_: {label: 'Ours, equal sizes', colour: '#C1272D', marker: h, curve: effort}
