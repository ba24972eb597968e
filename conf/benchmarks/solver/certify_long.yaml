# An effort that stays within a minute, and the gap at which the published solvers stop.
certify_long:
  _target_: experiments.adapters.certificate
  effort: 20.0
  tol: 1.0e-4
  max_time: 58.0
  _look_: {label: 'certify, to 0.01% or a minute', colour: '#1D5F8A'}
