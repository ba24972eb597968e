# Our fit in the time of faiss at its defaults. Needs the faiss extra.
race_faiss:
  _target_: experiments.race.race
  rival: baselines.faiss_kmeans.faiss_kmeans
  settings: {}
