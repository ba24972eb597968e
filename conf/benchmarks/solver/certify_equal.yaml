# The bound for clusters of equal size. Only `certify` is timed.
certify_equal:
  _target_: experiments.benchmarks.sizes.certificate
  _look_: {label: certify with equal sizes, colour: '#5C2E91'}
