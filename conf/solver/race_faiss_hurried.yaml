# Our fit in the time of a hurried faiss. Needs the faiss extra.
race_faiss_hurried:
  _target_: experiments.race.race
  rival: baselines.faiss_kmeans.faiss_kmeans
  settings: {init: k-means++, passes: 5, rows_per_centre: 64}
