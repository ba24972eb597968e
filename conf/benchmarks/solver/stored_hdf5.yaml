stored_hdf5:
  _target_: experiments.benchmarks.large.stored_as
  storage: hdf5
  _look_: {family: storage}
