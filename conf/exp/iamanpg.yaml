# @package _global_
defaults:
  - override /data: cytof
  - override /solver: [product, simplex, iamanpg, iamanpg_random, kmeans10]

repeats: 50

exp:
  name: iamanpg
  description: Against a reconstruction of I-AManPG on CyTOF
  parts:
    main: {}
  figure:
    columns: 2
    panels:
      - {kind: spread, y: misclustering}
      - {kind: spread, y: z_distance}
