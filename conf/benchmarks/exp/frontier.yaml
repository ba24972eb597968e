# @package _global_
defaults:
  - override /data: workloads
  - override /solver:
      - estimator_hasty
      - estimator_quick
      - estimator_light
      - estimator_unbounded
      - estimator
      - estimator_thorough
      - kmeans1
      - kmeans10
      - kmeans100
      - minibatch
      - faiss
      - superkmeans
      - intelex
      - race_faiss_hurried
      - race_faiss
      - race_faiss_thorough
      - race_faiss_super_hurried
      - race_faiss_super
      - race_faiss_super_thorough
      - race_superkmeans_hurried
      - race_superkmeans
      - race_superkmeans_thorough
      - race_kmeans_hurried
      - race_kmeans1
      - race_kmeans10
      - predict
      - kmeans_predict

repeats: 3

exp:
  name: frontier
  description: Cost against time beside faiss, faiss.SuperKmeans, SuperKMeans and KMeans, each from hurried to thorough, and a race in the time of each
  timing: true
  summary: experiments.benchmarks.frontier.ratios
  needs:
    faiss: faiss
    race_faiss_hurried: faiss
    race_faiss: faiss
    race_faiss_thorough: faiss
    race_faiss_super_hurried: faiss
    race_faiss_super: faiss
    race_faiss_super_thorough: faiss
    superkmeans: superkmeans
    race_superkmeans_hurried: superkmeans
    race_superkmeans: superkmeans
    race_superkmeans_thorough: superkmeans
    intelex: sklearnex
  unrepeatable: [race_faiss_hurried, race_faiss, race_faiss_thorough, race_faiss_super_hurried, race_faiss_super, race_faiss_super_thorough, race_superkmeans_hurried, race_superkmeans, race_superkmeans_thorough, race_kmeans_hurried, race_kmeans1, race_kmeans10]
  columns:
    workload: The data, its shape and K. The trimmed mean is geometric, and leaves out the highest and the lowest fifth of the ratios.
    ours: Our setting. A race is one call of `fit` at its defaults, with the rival's time as `max_time`.
    rival: What it is compared with.
    rival_seconds: In a race, the rival's time. A race is one of 50 ms or more if the median over its seeds is.
    rival_cost: In a race, the rival's cost.
    time_ratio: Our time over the rival's, by medians over seeds.
    cost_ratio: Our cost over the rival's, by medians over seeds.
    races: The races that the row sums up, one for each workload and setting of the rival.
    won: In a trial, 1 if we cost no more than the rival and took at most 1.25 times its time. In the summary, the races in which most seeds did.
    calls_won: The share of the single calls that were won.
  parts:  # A race also gives the rival's own time and cost, so most parts do not run the rival a second time.
    dense:
      solvers: [estimator_hasty, estimator_quick, estimator_light, estimator_unbounded, estimator, minibatch, faiss, superkmeans, intelex, race_faiss_hurried, race_faiss, race_faiss_thorough, race_superkmeans_hurried, race_superkmeans, race_superkmeans_thorough, race_kmeans_hurried, race_kmeans1, race_kmeans10]
    long:  # On the other two workloads, 100 starts take one to two minutes.
      solvers: [estimator_thorough, kmeans100]
      set: {data.cases: [[letter, 26], [nilsson_rare, 20], [photo_coffee, 16]]}
    more:  # Ten starts would take ten minutes for each seed.
      solvers: [estimator_quick, estimator, intelex, race_faiss_hurried, race_faiss, race_faiss_thorough, race_superkmeans_hurried, race_superkmeans, race_superkmeans_thorough, race_kmeans_hurried, race_kmeans1]
      set:
        data.cases: [[cytof_himc, 28], [letter, 1000], [wordllama_256, 100], [cytof_himc, 400], [birch1, 1000], [wordllama_256, 1000]]
    wide:  # faiss.SuperKmeans needs 32 columns or more, which only these cases of `more` have, and none of `dense`.
      solvers: [race_faiss_super_hurried, race_faiss_super, race_faiss_super_thorough]
      set:
        data.cases: [[cytof_himc, 28], [wordllama_256, 100], [cytof_himc, 400], [wordllama_256, 1000]]
    embedding:  # Ten starts would take a minute for each seed.
      data: {_target_: data_prep.workloads.embedding, n: 50000}
      solvers: [estimator_quick, estimator_unbounded, estimator, minibatch, intelex, race_faiss_hurried, race_faiss, race_faiss_thorough, race_faiss_super_hurried, race_faiss_super, race_faiss_super_thorough, race_superkmeans_hurried, race_superkmeans, race_superkmeans_thorough, race_kmeans_hurried, race_kmeans1, predict, kmeans_predict]
    images:  # Five is the number of classes, and a hundred is the size of a small index.
      data: {_target_: data_prep.workloads.image_embeddings, n: 25000, n_clusters: 100}
      solvers: [estimator_quick, estimator_unbounded, estimator, minibatch, intelex, race_faiss_hurried, race_faiss, race_faiss_thorough, race_faiss_super_hurried, race_faiss_super, race_faiss_super_thorough, race_superkmeans_hurried, race_superkmeans, race_superkmeans_thorough, race_kmeans_hurried, race_kmeans1, race_kmeans10]
      grid:
        data.n_clusters: [5, 100]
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
      - {kind: &panel experiments.benchmarks.shared.tradeoffs.cost_against_time, where: {part: [dense, long]}, split: n_clusters}
  more_figures:
    many_clusters:
      columns: 3
      size: [12, 7.5]
      panels:
        - {kind: *panel, where: {part: [more, wide], n_clusters: [28, 100, 400]}, split: n_clusters}
        - {kind: *panel, where: {part: [more, wide], n_clusters: 1000}, split: dataset, title: "K = 1,000"}
    embeddings:
      columns: 3
      size: [12, 4.4]
      panels:
        - kind: *panel
          where:
            part: embedding
            solver: [estimator_quick, estimator_unbounded, estimator, minibatch, intelex, race_faiss_hurried, race_faiss, race_faiss_thorough, race_faiss_super_hurried, race_faiss_super, race_faiss_super_thorough, race_superkmeans_hurried, race_superkmeans, race_superkmeans_thorough, race_kmeans_hurried, race_kmeans1]
          title: K = 100
        - {kind: *panel, where: {part: images}, split: n_clusters}
    text:
      columns: 2
      size: [8.5, 4.4]
      panels:
        - {kind: *panel, where: {part: text}, split: n_clusters}
