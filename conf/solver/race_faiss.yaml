# Our time to reach the cost of faiss. Needs the rivals extra.
race_faiss:
  _target_: experiments.adapters.race
  rival: baselines.faiss_kmeans.faiss_kmeans
