# @package _global_
defaults:
  - override /data: workloads
  - override /solver: [estimator_hasty, estimator_quick, estimator_light, estimator_unbounded, estimator, estimator_thorough, kmeans1, kmeans10, kmeans100, minibatch, faiss, predict, kmeans_predict]

repeats: 3

exp:
  name: frontier
  description: Cost against time at several efforts, beside KMeans, MiniBatchKMeans and faiss
  timing: true
  summary: experiments.reporting.summaries.frontier.ratios
  needs: {faiss: faiss}
  columns:
    workload: The data, its shape and K.
    ours: Our setting. Against faiss, the fastest that reaches its cost.
    rival: What it is compared with.
    time_ratio: Our median time over the rival's.
    cost_ratio: Our median cost over the rival's.
  parts:
    dense:
      solvers: [estimator_hasty, estimator_quick, estimator_light, estimator_unbounded, estimator, kmeans1, kmeans10, minibatch, faiss]
    long:
      solvers: [estimator_thorough, kmeans100]
      repeats: 1
    embedding:  # 100 starts would take ten minutes.
      data: {_target_: data_prep.workloads.embedding, n: 50000}
      solvers: [estimator_quick, estimator_unbounded, estimator, kmeans1, kmeans10, minibatch, faiss, predict, kmeans_predict]
      repeats: 1
    text:
      solvers: [estimator_quick, estimator_unbounded, estimator, kmeans1, kmeans10, minibatch]
      set: {data.cases: [[cluto_re0, 13], [cluto_k1b, 6]]}
      measures: &memory [experiments.running.measures.peak_memory]
    predict:
      data: {_target_: data_prep.standard.blobs, n: 200000, d: 3, n_clusters: 256, spread: 1.0}
      solvers: [predict, kmeans_predict]
      grid:
        data.n_clusters: [8, 32, 256]
    growth:
      data: {_target_: data_prep.standard.blobs, n: 100000, d: 10, n_clusters: 10, spread: 6.0}
      solvers: [estimator, kmeans10]
      grid:
        data.n: [50000, 500000]
      measures: *memory
  figure:
    columns: 4
    size: [14, 7.5]
    axes:
      above_best: {label: "Cost above the lowest seen, relative", scale: symlog, linear_below: 1.0e-3}
    panels:
      - {kind: &panel experiments.reporting.plots.tradeoffs.cost_against_time, where: {part: [dense, long]}, split: n_clusters}
      - kind: *panel
        where: {dataset: synthetic_embedding, solver: [estimator_quick, estimator_unbounded, estimator, kmeans1, kmeans10, minibatch, faiss]}
        title: K = 100
      - {kind: *panel, where: {part: text}, split: n_clusters}
