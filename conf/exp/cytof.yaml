# @package _global_
defaults:
  - override /data: cytof
  - override /solver: [product, simplex, nlr, nlr_tuned, spectral, spectral_tuned, nmf, nmf_tuned, kmeans_plain, kmeans1, kmeans10]

repeats: 50

exp:
  name: cytof
  description: Error and recovery on draws of CyTOF cells
  parts:
    main: {}
  figure:
    columns: 2
    panels:
      - {kind: spread, y: misclustering}
      - {kind: spread, y: z_distance}
