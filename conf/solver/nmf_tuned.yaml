# Step 0.1/L, where L is the squared spectral norm of the data.
nmf_tuned:
  _target_: baselines.nmf.nmf
  scaled: true
  step: 0.1
  max_iter: 50000
  _look_: {label: 'NMF, tuned', colour: '#332288', marker: h}
