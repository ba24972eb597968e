# The paper's warm start: μ falls by tens, and each stage starts from the last one's solution.
product_warm:
  _target_: core.solve
  method: product
  rank: ${rank}
  mu: ${mu}
  init: ${init}
  mu_stages: 2
  tol: 1.0e-9
  max_iter: null
  kappa_minus: 1.1
  kappa_plus: 1.3
  _look_: {label: 'Product, μ in stages', colour: '#44AA99', marker: D}
