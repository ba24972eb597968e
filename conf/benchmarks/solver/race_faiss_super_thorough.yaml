# Our fit in the time of a thorough faiss.SuperKmeans. Needs the faiss extra, and 32 columns or more.
race_faiss_super_thorough:
  _target_: experiments.benchmarks.frontier.race
  rival: baselines.faiss_kmeans.faiss_super_kmeans
  settings: {passes: 50, rows_per_centre: 1024}
  _look_:
    label: Ours, against a thorough faiss.SuperKmeans
    colour: '#6E5200'
    marker: v
    curve: deadline
    rival: faiss_super_thorough
    family: faiss_super
