certify_sdp:
  _target_: experiments.adapters.certificate
  method: sdp
  max_iter: 400
