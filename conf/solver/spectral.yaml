spectral:
  _target_: baselines.spectral.spectral
  bandwidth: 1.0
