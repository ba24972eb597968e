# An effort that stays within two minutes on up to 100,000 rows.
certify_patient:
  _target_: experiments.adapters.certificate
  effort: 6.0
  max_time: 115.0
  _look_: {label: 'certify, up to two minutes', colour: '#F28E2B', marker: D}
