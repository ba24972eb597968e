# The schedule of the authors' code.
carson_authors:
  _target_: baselines.carson.carson
  penalties: null
  max_iter: 10000
  _look_: {label: Carson, colour: '#2EC4C4', marker: v, credit: ', authors'' path'}
