stored_zarr:
  _target_: experiments.benchmarks.large.stored_as
  storage: zarr
  _look_: {family: storage}
