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
    columns: 4
    panels:
      - {kind: stages, y: misclustering, solver: carson, ticks: ["0", "1e4", "1e6", "1e7"], xlabel: Penalty λ, where: {dataset: cytof}, title: Levine cells}
      - {kind: stages, y: z_distance, solver: carson, ticks: ["0", "1e4", "1e6", "1e7"], xlabel: Penalty λ, where: {dataset: cytof}, title: Levine cells}
      - {kind: stages, y: z_distance_rounded, solver: carson, ticks: ["0", "1e4", "1e6", "1e7"], xlabel: Penalty λ, where: {dataset: cytof}, title: Levine cells}
      - {kind: stages, y: negativity, solver: carson, ticks: ["0", "1e4", "1e6", "1e7"], xlabel: Penalty λ, where: {dataset: cytof}, title: Levine cells}
      - {kind: stages, y: misclustering, solver: carson_authors, xlabel: Stage of the authors' schedule, where: {dataset: cytof}, title: Levine cells}
      - {kind: stages, y: z_distance, solver: carson_authors, xlabel: Stage of the authors' schedule, where: {dataset: cytof}, title: Levine cells}
      - {kind: stages, y: z_distance_rounded, solver: carson_authors, xlabel: Stage of the authors' schedule, where: {dataset: cytof}, title: Levine cells}
      - {kind: stages, y: negativity, solver: carson_authors, xlabel: Stage of the authors' schedule, where: {dataset: cytof}, title: Levine cells}
      - {kind: stages, y: misclustering, solver: carson, ticks: ["0", "1e4", "1e6", "1e7"], xlabel: Penalty λ, where: {dataset: himc}, title: HIMC cells}
      - {kind: stages, y: z_distance, solver: carson, ticks: ["0", "1e4", "1e6", "1e7"], xlabel: Penalty λ, where: {dataset: himc}, title: HIMC cells}
      - {kind: stages, y: z_distance_rounded, solver: carson, ticks: ["0", "1e4", "1e6", "1e7"], xlabel: Penalty λ, where: {dataset: himc}, title: HIMC cells}
      - {kind: stages, y: negativity, solver: carson, ticks: ["0", "1e4", "1e6", "1e7"], xlabel: Penalty λ, where: {dataset: himc}, title: HIMC cells}
      - {kind: stages, y: misclustering, solver: carson_authors, xlabel: Stage of the authors' schedule, where: {dataset: himc}, title: HIMC cells}
      - {kind: stages, y: z_distance, solver: carson_authors, xlabel: Stage of the authors' schedule, where: {dataset: himc}, title: HIMC cells}
      - {kind: stages, y: z_distance_rounded, solver: carson_authors, xlabel: Stage of the authors' schedule, where: {dataset: himc}, title: HIMC cells}
      - {kind: stages, y: negativity, solver: carson_authors, xlabel: Stage of the authors' schedule, where: {dataset: himc}, title: HIMC cells}
