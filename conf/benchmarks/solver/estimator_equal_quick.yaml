# Clusters of equal size at the least effort, without a bound.
estimator_equal_quick:
  _target_: experiments.benchmarks.sizes.equal_sizes
  effort: 0.0
  _look_: {label: 'Ours, equal sizes, effort 0', colour: '#EFA00B', marker: o, curve: effort}
