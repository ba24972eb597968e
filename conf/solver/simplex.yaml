simplex:
  _target_: core.solve
  method: simplex
  rank: ${rank}
  mu: ${mu}
  init: ${init}
  mu_stages: null
  tol: 1.0e-9
  max_iter: null
  escape: true
  _look_: {label: 'Newton, simplex', colour: '#D55E00', qualifier: experiments.paper.panels.simplex_marks}
