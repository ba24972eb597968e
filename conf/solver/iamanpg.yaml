iamanpg:
  _target_: baselines.iamanpg.iamanpg
  sparsities: [0.01, 0.04, 0.2]
  init: spectral
  max_iter: 500
