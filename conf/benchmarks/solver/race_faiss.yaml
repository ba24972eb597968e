# Our fit in the time of faiss at its defaults. Needs the faiss extra.
race_faiss:
  _target_: experiments.benchmarks.frontier.race
  rival: baselines.faiss_kmeans.faiss_kmeans
  settings: {}
  _look_: {label: 'Ours, against faiss', colour: '#0B4F8A', marker: <, curve: deadline, rival: faiss, family: faiss}
