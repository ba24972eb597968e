# The bandwidth is the median distance to a neighbour.
spectral_tuned:
  _target_: baselines.spectral.spectral
  bandwidth: null
  _look_: {label: 'Spectral, tuned', colour: '#882255', marker: '>'}
