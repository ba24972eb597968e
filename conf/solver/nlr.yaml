# The published settings; a rank of null is 2K.
nlr:
  _target_: baselines.nlr.nlr
  rank: null
  step: 1.0e-6
  penalty: 10.0
  max_iter: 50000
  _look_: {label: NLR, colour: '#009E73', marker: ^, credit: ', published', paper_label: NLR}
