# Our fit in the time of a hurried faiss.SuperKmeans. Needs the faiss extra, and 32 columns or more.
race_faiss_super_hurried:
  _target_: experiments.benchmarks.frontier.race
  rival: baselines.faiss_kmeans.faiss_super_kmeans
  settings: {passes: 5, rows_per_centre: 64}
  _look_:
    label: Ours, against a hurried faiss.SuperKmeans
    colour: '#D9B44A'
    marker: v
    curve: deadline
    rival: faiss_super_hurried
    family: faiss_super
