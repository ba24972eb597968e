# The settings with which NLR came soonest to the SDP's optimum on the paper's mixtures, tried on seeds from 100.
# It has twice the penalty of nlr_tuned, and updates its multipliers earlier. A penalty of 10 no longer converges.
nlr_fastest:
  _target_: baselines.nlr.nlr
  rank: null
  scaled: true
  step: 0.1
  penalty: 6.0
  dual_threshold: 0.03
  max_iter: 50000
  _look_: {label: 'NLR, tuned for these mixtures', colour: '#B0489E', marker: v}
