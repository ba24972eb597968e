sdp:
  _target_: baselines.sdp.sdp
  tol: 1.0e-6
  max_iter: 50000
  _look_: {label: SDP by SCS, colour: '#A88BDB', marker: '*'}
