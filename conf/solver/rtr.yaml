rtr:
  _target_: baselines.riemannian.riemannian
  optimizer: trust_regions
  rank: ${rank}
  mu: ${mu}
  max_iter: 30000
