# Algorithm 1 as the paper sets it, but with μ lowered by tens to the default of `solve`.
product_staged:
  _target_: core.solve
  method: product
  rank: ${rank}
  mu_stages: 4
  max_iter: null
  _look_: {label: 'Newton, product, μ lowered', colour: '#3F2B96', marker: D}
