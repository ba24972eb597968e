predict:
  _target_: experiments.benchmarks.frontier.prediction
  ours: true
  _look_: {label: Our predict, colour: '#1B6B3A'}
