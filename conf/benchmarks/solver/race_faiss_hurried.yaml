# Our fit in the time of a hurried faiss. Needs the faiss extra.
race_faiss_hurried:
  _target_: experiments.benchmarks.frontier.race
  rival: baselines.faiss_kmeans.faiss_kmeans
  settings: {init: k-means++, passes: 5, rows_per_centre: 64}
  _look_:
    label: Ours, against a hurried faiss
    colour: '#2C7FB8'
    marker: <
    curve: deadline
    rival: faiss_hurried
    family: faiss
