# @package _global_
defaults:
  - override /data: shapes
  - override /solver: [product, simplex, estimator, kmeans10]

repeats: 10

exp:
  name: kernel
  description: Circles and moons with the RBF kernel, exact and by Nyström features
  parts:
    main:
      measures: [experiments.measures.points]
      grid:
        data.features: [exact, nystroem]
        data.shape: [circles, moons]
  figure:
    columns: 4
    panels:
      - {kind: points, colour: cluster, axes: [x₁, x₂], where: {dataset: circles, data.features: exact, solver: product}, title: "Circles, exact kernel"}
      - {kind: points, colour: cluster, axes: [x₁, x₂], where: {dataset: circles, data.features: nystroem, solver: product}, title: "Circles, Nyström"}
      - {kind: points, colour: cluster, axes: [x₁, x₂], where: {dataset: moons, data.features: exact, solver: product}, title: "Moons, exact kernel"}
      - {kind: points, colour: cluster, axes: [x₁, x₂], where: {dataset: moons, data.features: nystroem, solver: product}, title: "Moons, Nyström"}
      - {kind: spread, y: misclustering, where: {dataset: circles, data.features: exact}, title: "Circles, exact kernel"}
      - {kind: spread, y: misclustering, where: {dataset: circles, data.features: nystroem}, title: "Circles, Nyström"}
      - {kind: spread, y: misclustering, where: {dataset: moons, data.features: exact}, title: "Moons, exact kernel"}
      - {kind: spread, y: misclustering, where: {dataset: moons, data.features: nystroem}, title: "Moons, Nyström"}
