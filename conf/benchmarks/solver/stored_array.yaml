stored_array:
  _target_: experiments.benchmarks.large.stored_as
  storage: array
  _look_: {family: storage}
