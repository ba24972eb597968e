# Our fit in the time of a thorough faiss. Needs the faiss extra.
race_faiss_thorough:
  _target_: experiments.benchmarks.frontier.race
  rival: baselines.faiss_kmeans.faiss_kmeans
  settings: {init: k-means++, passes: 50, rows_per_centre: 1024}
  _look_:
    label: Ours, against a thorough faiss
    colour: '#08306B'
    marker: <
    curve: deadline
    rival: faiss_thorough
    family: faiss
