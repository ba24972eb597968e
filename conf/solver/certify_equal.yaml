# The bound for clusters of equal size. Only `certify` is timed.
certify_equal:
  _target_: experiments.sizes.certificate
