certify_sdp:
  _target_: experiments.adapters.certificate
  method: sdp
  max_iter: 400
  _look_: {label: certify with method sdp, colour: '#6699CC', marker: s}
