_target_: data_prep.large_blobs.touching
n: 1000000
d: 128
n_clusters: 50
