# The plain call solve(X, K). Its default μ is small enough for the SDP's optimum, and it needs no stages.
simplex_default:
  _target_: core.solve
  _look_: {label: 'solve(X, K)', colour: '#E8491D'}
