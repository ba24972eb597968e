_target_: data_prep.mixture.mixture
n: 500
n_clusters: 4
d: 10
gamma: 1.2
weights: null
