spectral:
  _target_: baselines.spectral.spectral
  bandwidth: 1.0
  _look_: {label: Spectral, colour: '#CC79A7', marker: <, paper_label: SC}
