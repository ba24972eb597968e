# The paper's penalties.
carson:
  _target_: baselines.carson.carson
  penalties: [0, 1.0e+4, 1.0e+6, 1.0e+7]
  max_iter: 10000
  _look_: {label: Carson, colour: '#AA4499', marker: ^, credit: ', paper''s λ', paper_label: Carson et al.}
