stored_hdf5:
  _target_: experiments.benchmarks.storages.stored_as
  storage: hdf5
