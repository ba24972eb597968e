# @package _global_
defaults:
  - override /data: cytof
  - override /solver: [product, simplex, iamanpg, iamanpg_random, kmeans10]

repeats: 50

exp:
  name: iamanpg
  paper: Figure 16
  description: Against a reconstruction of I-AManPG on CyTOF
  parts:
    main: {}
    himc:
      data: {_target_: data_prep.himc.himc, n: 1800}
      repeats: 100  # With fewer than 91, not even no failure at all would rule out the paper's "several of 50".
  figure:
    columns: 3
    size: [15, 6]
    panels:
      - {kind: spread, y: misclustering, where: {part: main}, title: Levine cells}
      - {kind: spread, y: z_distance, where: {part: main}, title: Levine cells}
      - {kind: spread, y: z_distance_rounded, where: {part: main}, title: Levine cells}
      - {kind: spread, y: misclustering, where: {part: himc}, title: HIMC cells}
      - {kind: spread, y: z_distance, where: {part: himc}, title: HIMC cells}
      - {kind: spread, y: z_distance_rounded, where: {part: himc}, title: HIMC cells}
  paper_figures:
    figure_16:
      caption: Newton's method against our reconstruction of I-AManPG, on draws of CyTOF cells from each of two data sets.
      where: {solver: [product, iamanpg]}
      columns: 2
      size: [6.5, 2.7]
      panels:
        - {kind: spread, y: misclustering, where: {part: main}, title: Levine cells}
        - {kind: spread, y: z_distance, where: {part: main}, title: Levine cells}
        - {kind: spread, y: misclustering, where: {part: himc}, title: HIMC cells}
        - {kind: spread, y: z_distance, where: {part: himc}, title: HIMC cells}
