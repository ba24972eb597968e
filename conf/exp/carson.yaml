# @package _global_
defaults:
  - override /data: cytof
  - override /solver: [product, simplex, carson, carson_authors, kmeans10]

repeats: 20

exp:
  name: carson
  paper: Figure 4
  description: The penalized manifold method of Carson et al. on CyTOF, stage by stage
  parts:
    rivals:
      solvers: [carson, carson_authors]
      trace: {growth: 3, stage_ends: true}
    reference:
      solvers: [product, simplex, kmeans10]
    himc_rivals:
      data: &himc {_target_: data_prep.himc.himc, n: 1800}
      solvers: [carson, carson_authors]
      repeats: 10
      trace: {growth: 3, stage_ends: true}
    himc_reference:
      data: *himc
      solvers: [product, simplex, kmeans10]
      repeats: 10
  figure:
    columns: 3
    panels:
      - &levine {kind: stages, y: misclustering, solver: carson, ticks: ["0", "1e4", "1e6", "1e7"], xlabel: Penalty λ, where: {dataset: cytof}, title: Levine cells}
      - {<<: *levine, y: z_distance}
      - {<<: *levine, y: z_distance_rounded}
      - &on_himc {<<: *levine, where: {dataset: himc}, title: HIMC cells}
      - {<<: *on_himc, y: z_distance}
      - {<<: *on_himc, y: z_distance_rounded}
  more_figures:
    authors:
      columns: 3
      panels:
        - &authors {kind: stages, y: misclustering, solver: carson_authors, xlabel: Stage of the authors' schedule, where: {dataset: cytof}, title: Levine cells}
        - {<<: *authors, y: z_distance}
        - {<<: *authors, y: negativity}
        - &authors_on_himc {<<: *authors, where: {dataset: himc}, title: HIMC cells}
        - {<<: *authors_on_himc, y: z_distance}
        - {<<: *authors_on_himc, y: negativity}
  paper_figures:
    figure_4:
      caption: The method of Carson et al. on CyTOF cells as its penalty rises, with Newton's method for reference.
      where: {solver: [carson, product]}
      size: [6.5, 3.9]
      panels:
        - *levine
        - {<<: *levine, y: z_distance}
        - {<<: *levine, y: negativity}
        - *on_himc
        - {<<: *on_himc, y: z_distance}
        - {<<: *on_himc, y: negativity}
