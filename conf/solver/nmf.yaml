nmf:
  _target_: baselines.nmf.nmf
  step: 1.0e-6
  max_iter: 50000
  _look_: {label: NMF, colour: '#56B4E9', marker: p, paper_label: NMF}
