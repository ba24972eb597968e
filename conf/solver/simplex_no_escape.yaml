# The simplex form by Newton's steps alone.
simplex_no_escape:
  _target_: core.solve
  method: simplex
  rank: ${rank}
  mu: ${mu}
  init: ${init}
  max_iter: null
  escape: false
  _look_: {label: 'Newton, simplex', colour: '#8E44AD', marker: <, qualifier: experiments.paper.panels.simplex_marks}
