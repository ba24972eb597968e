certify_linear:
  _target_: experiments.adapters.certificate
  method: linear
  effort: 1.0
  _look_: {label: certify at its defaults, colour: '#8C2D04'}
