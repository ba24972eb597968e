cubic:
  _target_: core.solve
  method: cubic
  rank: ${rank}
  mu: ${mu}
  init: ${init}
  mu_stages: null
  tol: 1.0e-9
  max_iter: null
  _look_: {label: 'Newton, cubic model', colour: '#8FD0F5', marker: D}
