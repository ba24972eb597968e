certify_linear:
  _target_: experiments.adapters.certificate
  method: linear
  effort: 1.0
