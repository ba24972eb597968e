product:
  _target_: core.solve
  method: product
  rank: ${rank}
  mu: ${mu}
  init: ${init}
  mu_stages: null
  tol: 1.0e-9
  max_iter: null
  kappa_minus: 1.1
  kappa_plus: 1.3
  _look_:
    label: Newton, product
    colour: '#0072B2'
    marker: s
    credit: ' (paper)'
    paper_label: Newton
    on_top: true
