# The simplex form by Newton's steps alone, from a start that ignores the data.
simplex_random_no_escape:
  _target_: core.solve
  method: simplex
  rank: ${rank}
  mu: ${mu}
  init: random
  max_iter: null
  escape: false
  _look_: {label: 'Newton, simplex', colour: '#4E9A06', marker: '>', qualifier: experiments.paper.panels.simplex_marks}
