certify_closed_form:
  _target_: experiments.adapters.certificate
  method: linear
  effort: 0.0
