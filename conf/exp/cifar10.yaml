# @package _global_
defaults:
  - override /data: cifar10
  - override /solver: [product, simplex, nlr, nlr_tuned, spectral, spectral_tuned, nmf, nmf_tuned, carson_authors, iamanpg, kmeans_plain, kmeans1, kmeans10]

repeats: 50

exp:
  name: cifar10
  paper: Figure 10
  description: Every method on draws of CIFAR-10 image embeddings
  parts:
    main: {}
    picture:
      solvers: [simplex]
      repeats: 1
      measures: [experiments.running.measures.points]
    before_pca:  # `product` refuses this many columns, and NLR is left out for its time.
      set: {data.pca: false}
      solvers: [simplex, spectral_tuned, kmeans_plain, kmeans1, kmeans10]
      repeats: 10
  figure:
    columns: 3
    size: [15, 9]
    panels:
      - {kind: spread, y: misclustering, most: 0.28, where: {part: main}, title: 50 principal components}
      - {kind: spread, y: z_distance, most: 2.1, where: {part: main}, title: 50 principal components}
      - {kind: spread, y: z_distance_rounded, most: 2.1, where: {part: main}, title: 50 principal components}
      - {kind: spread, y: misclustering, where: {part: before_pca}, title: The features before PCA}
      - {kind: points, colour: class, where: {part: picture}}
