# Needs the rivals extra.
intelex:
  _target_: baselines.kmeans.intelex
  _look_: {label: 'scikit-learn-intelex, 1 start', colour: '#8A5CF0', marker: '1'}
