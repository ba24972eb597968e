certify_closed_form:
  _target_: experiments.adapters.certificate
  method: linear
  effort: 0.0
  _look_: {label: 'certify, closed form alone', colour: '#A3A02C', marker: ^}
