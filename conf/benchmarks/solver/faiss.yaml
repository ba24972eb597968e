# Needs the faiss extra.
faiss:
  _target_: baselines.faiss_kmeans.faiss_kmeans
  _look_: {label: faiss, colour: '#3FA9F5', marker: '*', curve: faiss, is_default: true}
