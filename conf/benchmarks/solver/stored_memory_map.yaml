stored_memory_map:
  _target_: experiments.benchmarks.large.stored_as
  storage: memory_map
  _look_: {family: storage}
