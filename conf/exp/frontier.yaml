# @package _global_
defaults:
  - override /data: workloads
  - override /solver: [estimator_hasty, estimator_quick, estimator_light, estimator_unbounded, estimator, estimator_thorough, kmeans1, kmeans10, kmeans100, minibatch, faiss, superkmeans, intelex, race_faiss, race_superkmeans, predict, kmeans_predict]

repeats: 3

exp:
  name: frontier
  description: Cost against time at several efforts, beside KMeans, MiniBatchKMeans, faiss, SuperKMeans and scikit-learn-intelex
  timing: true
  summary: experiments.reporting.summaries.frontier.ratios
  needs: {faiss: faiss, race_faiss: faiss, superkmeans: superkmeans, race_superkmeans: superkmeans, intelex: sklearnex}
  columns:
    workload: The data, its shape and K.
    ours: Our setting. A race is `fit` without a bound, under the shortest deadline at which it reaches the rival's cost.
    rival: What it is compared with.
    rival_seconds: In a race, the rival's time.
    rival_cost: In a race, the rival's cost.
    time_ratio: Our median time over the rival's.
    cost_ratio: Our median cost over the rival's.
  parts:
    dense:
      solvers: [estimator_hasty, estimator_quick, estimator_light, estimator_unbounded, estimator, kmeans1, kmeans10, minibatch, faiss, superkmeans, intelex, race_faiss, race_superkmeans]
    long:
      solvers: [estimator_thorough, kmeans100]
      repeats: 1
    more:  # Ten starts would take ten minutes.
      solvers: [estimator_quick, estimator, kmeans1, faiss, superkmeans, intelex, race_faiss, race_superkmeans]
      set:
        data.cases: [[cytof_himc, 28], [letter, 1000], [wordllama_256, 100], [cytof_himc, 400], [birch1, 1000], [wordllama_256, 1000]]
      repeats: 1
    embedding:  # 100 starts would take ten minutes.
      data: {_target_: data_prep.workloads.embedding, n: 50000}
      solvers: [estimator_quick, estimator_unbounded, estimator, kmeans1, kmeans10, minibatch, faiss, superkmeans, intelex, race_faiss, race_superkmeans, predict, kmeans_predict]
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
    columns: 3
    size: [12, 7.5]
    axes:
      above_best: {label: "Cost above the lowest seen, relative", scale: symlog, linear_below: 1.0e-3}
    panels:
      - {kind: &panel experiments.reporting.plots.tradeoffs.cost_against_time, where: {part: [dense, long]}, split: n_clusters}
  more_figures:
    many_clusters:
      columns: 3
      size: [12, 7.5]
      panels:
        - {kind: *panel, where: {part: more, n_clusters: [28, 100, 400]}, split: n_clusters}
        - {kind: *panel, where: {part: more, n_clusters: 1000}, split: dataset, title: "K = 1,000"}
    text:
      columns: 3
      size: [12, 4.4]
      panels:
        - kind: *panel
          where:
            dataset: synthetic_embedding
            solver: [estimator_quick, estimator_unbounded, estimator, kmeans1, kmeans10, minibatch, faiss, superkmeans, intelex, race_faiss, race_superkmeans]
          title: K = 100
        - {kind: *panel, where: {part: text}, split: n_clusters}
