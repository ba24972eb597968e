# Pymanopt's own line search.
cg_default:
  _target_: baselines.riemannian.riemannian
  optimizer: conjugate_gradient
  halvings: null
  rank: ${rank}
  mu: ${mu}
  max_iter: 30000
  _look_: {label: CG, colour: '#CDB54A', marker: <, credit: ', pymanopt''s defaults'}
