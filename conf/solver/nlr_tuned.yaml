# Step 0.1/L and penalty 3L/n, where L is the squared spectral norm of the centred data.
nlr_tuned:
  _target_: baselines.nlr.nlr
  rank: null
  scaled: true
  step: 0.1
  penalty: 3.0
  max_iter: 50000
  _look_: {label: 'NLR, tuned', colour: '#E69F00', marker: v}
