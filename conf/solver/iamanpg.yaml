iamanpg:
  _target_: baselines.iamanpg.iamanpg
  sparsities: [0.01, 0.04, 0.2]
  init: spectral
  max_iter: 500
  _look_: {label: I-AManPG (rebuilt), colour: '#117733', marker: D, paper_label: I-AManPG}
