cubic:
  _target_: core.solve
  method: cubic
  rank: ${rank}
  mu: ${mu}
  init: ${init}
  mu_stages: null
  tol: 1.0e-9
  max_iter: null
