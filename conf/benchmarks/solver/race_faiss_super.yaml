# Our fit in the time of faiss.SuperKmeans at its defaults. Needs the faiss extra, and 32 columns or more.
race_faiss_super:
  _target_: experiments.benchmarks.frontier.race
  rival: baselines.faiss_kmeans.faiss_super_kmeans
  settings: {}
  _look_:
    label: Ours, against faiss.SuperKmeans
    colour: '#A67C00'
    marker: v
    curve: deadline
    rival: faiss_super
    family: faiss_super
