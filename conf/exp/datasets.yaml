# @package _global_
defaults:
  - override /data: cytof
  - override /solver: [simplex]

repeats: 1

exp:
  name: datasets
  paper: Figures 8 and 9
  description: The mixtures and CyTOF, in two planes
  parts:
    mixtures:
      data: {_target_: data_prep.mixture.mixture, n: 500, gamma: 1.2}
      measures: [experiments.paper.measures.points_apart]
      grid:
        data.gamma: [1.2, 0.8, 0.25]
    cytof:
      measures: [experiments.paper.measures.points_apart]
    himc:
      data: {_target_: data_prep.himc.himc, n: 1800}
      measures: [experiments.paper.measures.points_apart]
  figure:
    columns: 5
    size: [15.5, 6.6]
    note: >-
      Top: the paper's view, in which classes that are far apart can coincide, as four means span three dimensions.
      Bottom: the plane that keeps the nearest two class means furthest apart, which is chosen with the true classes.
    panels:
      - {kind: points, colour: class, where: {part: mixtures}, split: data.gamma}
      - {kind: points, colour: class, where: {part: cytof}, title: Levine cells}
      - {kind: points, colour: class, where: {part: himc}, title: HIMC cells}
      - kind: points
        colour: class
        apart: true
        axes: &apart [First direction between classes, Second direction between classes]
        where: {part: mixtures}
        split: data.gamma
      - {kind: points, colour: class, apart: true, axes: *apart, where: {part: cytof}, title: Levine cells}
      - {kind: points, colour: class, apart: true, axes: *apart, where: {part: himc}, title: HIMC cells}
  paper_figures:
    figure_8:
      caption: The mixture at three separations, on its first two principal components. Four means span three dimensions, so two of the classes coincide in this plane.
      size: [6.5, 2.3]
      panels:
        - {kind: points, colour: class, axes: [Component 1, Component 2], where: {part: mixtures}, split: data.gamma}
    figure_9:
      caption: The CyTOF cells on their first two principal components.
      size: [3.6, 3.0]
      panels:
        - {kind: points, colour: class, where: {part: cytof}}
