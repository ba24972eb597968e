# The simplex form from a start that ignores the data, as NLR's does.
simplex_random:
  _target_: core.solve
  method: simplex
  rank: ${rank}
  mu: ${mu}
  init: random
  max_iter: null
  escape: true
  _look_: {label: 'Newton, simplex', colour: '#CC6677', marker: D, qualifier: experiments.paper.panels.simplex_marks}
