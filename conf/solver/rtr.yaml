rtr:
  _target_: baselines.riemannian.riemannian
  optimizer: trust_regions
  rank: ${rank}
  mu: ${mu}
  max_iter: 30000
  _look_: {label: Trust regions, colour: '#2E8B3D', marker: ^, paper_label: RTR}
