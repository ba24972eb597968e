# Rows with lognormal weights, in clusters of equal capacity.
estimator_capacities:
  _target_: experiments.benchmarks.sizes.capacities
  slack: 0.02
  _look_: {label: 'Ours, with capacities', colour: '#9C4F96', marker: D, curve: effort}
