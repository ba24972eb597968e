stored_memory_map:
  _target_: experiments.benchmarks.storages.stored_as
  storage: memory_map
