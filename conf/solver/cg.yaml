cg:
  _target_: baselines.riemannian.riemannian
  optimizer: conjugate_gradient
  halvings: 60
  rank: ${rank}
  mu: ${mu}
  max_iter: 30000
  _look_: {label: 'CG, longer line search', colour: '#B5479B', marker: v}
