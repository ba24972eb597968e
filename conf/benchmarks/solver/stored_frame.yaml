stored_frame:
  _target_: experiments.benchmarks.large.stored_as
  storage: frame
  _look_: {family: storage}
