# @package _global_
defaults:
  - override /data: workloads
  - override /solver: [estimator_unbounded]

repeats: 3

exp:
  name: search
  description: The cost and the time of the search alone, on the workloads of `frontier` and on the planar instances
  timing: true
  summary: experiments.benchmarks.search.costs_and_times
  columns:
    seeds: The number of fits of the case.
    mean_cost: The mean over the seeds.
  parts:
    workloads:
      set:
        data.cases: [[letter, 26], [nilsson_rare, 20], [birch1, 100], [photo_coffee, 16], [photo_coffee, 64], [cytof_himc, 28], [letter, 1000], [wordllama_256, 100], [cytof_himc, 400], [birch1, 1000], [wordllama_256, 1000], [cluto_re0, 13], [cluto_k1b, 6]]
    embedding:
      data: {_target_: data_prep.workloads.embedding, n: 50000}
    images:
      data: {_target_: data_prep.workloads.image_embeddings, n: 25000, n_clusters: 100}
      grid:
        data.n_clusters: [5, 100]
    planar:
      set: {data._target_: data_prep.instances.benchmark, data.cases: planar}
  figure:
    columns: 2
    size: [11, 8]
    share_y: true
    note: Each seed draws the synthetic embedding and the images anew, so their costs have nothing to be compared with.
    axes:
      above_best: {label: "Cost above the lowest on the same draw, relative", scale: symlog, linear_below: 1.0e-4}
    panels:
      - {kind: &panel experiments.benchmarks.search.by_case, x: seconds}
      - {kind: *panel, x: above_best}
