# Algorithm 1 at the best settings that we know: our start, the paper's warm start of μ, and bolder changes of λ.
product_tuned:
  _target_: core.solve
  method: product
  rank: ${rank}
  mu: ${mu}
  init: spectral
  mu_stages: 2
  tol: 1.0e-9
  max_iter: null
  kappa_minus: 1.5
  kappa_plus: 3.0
  _look_: {label: 'Newton, product, tuned', colour: '#00B0D8', marker: P}
