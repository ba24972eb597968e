# @package _global_
defaults:
  - override /data: cytof
  - override /solver: [product, simplex, carson, carson_authors, kmeans10]

repeats: 20

exp:
  name: carson
  description: The penalized manifold method of Carson et al. on CyTOF, stage by stage
  parts:
    rivals:
      solvers: [carson, carson_authors]
      trace: {growth: 3, stage_ends: true}
    reference:
      solvers: [product, simplex, kmeans10]
  figure:
    columns: 3
    panels:
      - {kind: stages, y: misclustering, solver: carson, ticks: ["0", "1e4", "1e6", "1e7"], xlabel: Penalty λ}
      - {kind: stages, y: z_distance, solver: carson, ticks: ["0", "1e4", "1e6", "1e7"], xlabel: Penalty λ}
      - {kind: stages, y: negativity, solver: carson, ticks: ["0", "1e4", "1e6", "1e7"], xlabel: Penalty λ}
      - {kind: stages, y: misclustering, solver: carson_authors, xlabel: Stage of the authors' schedule}
      - {kind: stages, y: z_distance, solver: carson_authors, xlabel: Stage of the authors' schedule}
      - {kind: stages, y: negativity, solver: carson_authors, xlabel: Stage of the authors' schedule}
