stored_frame:
  _target_: experiments.benchmarks.storages.stored_as
  storage: frame
