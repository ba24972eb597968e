iamanpg_random:
  _target_: baselines.iamanpg.iamanpg
  sparsities: [0.01, 0.04, 0.2]
  init: random
  max_iter: 500
  _look_: {label: 'I-AManPG, random start', colour: '#DDCC77', marker: d}
