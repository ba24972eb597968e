# The start and the changes of λ are those of product_tuned, and μ is lowered as in product_staged.
product_tuned_staged:
  _target_: core.solve
  method: product
  rank: ${rank}
  init: spectral
  mu_stages: 4
  max_iter: null
  kappa_minus: 1.5
  kappa_plus: 3.0
  _look_: {label: 'Newton, product, tuned, μ lowered', colour: '#17BECF', marker: P}
