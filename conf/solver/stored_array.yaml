stored_array:
  _target_: experiments.benchmarks.storages.stored_as
  storage: array
