# @package _global_
defaults:
  - override /data: file
  - override /solver: [estimator, product, simplex, nlr, nlr_tuned, spectral, spectral_tuned, nmf, nmf_tuned, carson_authors, iamanpg, kmeans_plain, kmeans1, kmeans10]

repeats: 3
time_limit: 60

exp:
  name: compare
  description: Every method on your own file (data.path=FILE n_clusters=K)
  timing: true
  parts:
    main: {}
