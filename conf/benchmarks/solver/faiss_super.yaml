# Needs the faiss extra, and 32 columns or more.
faiss_super:
  _target_: baselines.faiss_kmeans.faiss_super_kmeans
  _look_: {label: faiss.SuperKmeans, colour: '#B8860B', marker: D, curve: faiss_super, is_default: true}
