gradient_descent:
  _target_: baselines.riemannian.riemannian
  optimizer: steepest_descent
  halvings: 60
  rank: ${rank}
  mu: ${mu}
  max_iter: 30000
  _look_: {label: Gradient descent, colour: '#7A7A7A', marker: '>'}
