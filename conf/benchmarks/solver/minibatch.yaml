minibatch:
  _target_: baselines.kmeans.minibatch
  _look_: {label: MiniBatchKMeans, colour: '#17A589', marker: ^}
