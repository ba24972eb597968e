# @package _global_
defaults:
  - override /data: cifar10
  - override /solver: [product, simplex, nlr, nlr_tuned, spectral, spectral_tuned, nmf, nmf_tuned, carson_authors, iamanpg, kmeans_plain, kmeans1, kmeans10]

repeats: 50
solver:  # The published settings are in the unit of CyTOF cells. docs/baselines.md says how they carry over.
  nlr: {scaled: true, step: 0.015, penalty: 1.2}
  spectral: {unit_rows: true}
  spectral_tuned: {unit_rows: true, n_neighbors: 30}  # Of 7, 15, 30 and 60, on seeds from 100, more gained nothing.

exp:
  name: cifar10
  paper: Figure 10
  description: Every method on draws of CIFAR-10 image embeddings
  parts:
    main:
      solvers: [product, simplex, nlr, nlr_tuned, spectral, spectral_tuned, nmf, nmf_tuned, iamanpg, kmeans_plain, kmeans1, kmeans10]
    carson:  # It takes seconds for each draw, and is not in the paper's figure.
      solvers: [carson_authors]
      repeats: 10
    picture:
      solvers: [simplex]
      repeats: 1
      measures: [experiments.running.measures.points]
    before_pca:  # `product` refuses this many columns, and NLR is left out for its time.
      set: {data.pca: false}
      solvers: [simplex, spectral, spectral_tuned, kmeans_plain, kmeans1, kmeans10]
      repeats: 10
  figure:
    columns: 2
    size: [10, 5]
    methods:
      nlr: {label: 'NLR, rescaled'}
    note: &rescaled NLR and spectral clustering get the data at the scale that their settings assume.
    panels:
      - {kind: spread, y: misclustering, where: {part: [main, carson]}, title: 50 principal components}
      - {kind: spread, y: z_distance, where: {part: [main, carson]}, title: 50 principal components}
  more_figures:
    rounded:
      size: [6.5, 5]
      panels:
        - {kind: spread, y: z_distance_rounded, where: {part: [main, carson]}, title: 50 principal components}
    before_pca:
      size: [6.5, 2.8]
      panels:
        - {kind: spread, y: misclustering, where: {part: before_pca}, title: The 768 features before PCA}
  paper_figures:
    figure_10:
      caption: The error on 50 draws of 1,000 CIFAR-10 images embedded by ViT-B/16, and the principal components of one draw.
      columns: 2
      size: [6.5, 2.6]
      note: *rescaled
      panels:
        - {kind: spread, y: misclustering, where: {part: main, solver: [product, nlr, spectral, nmf, kmeans1]}}
        - {kind: points, colour: class, where: {part: picture}}
