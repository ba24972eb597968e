# The names that some release's configs or manual hold.
exp: >-
  ablation alarms carson certificates choosing cifar10 cifar10_jpeg compare convergence cytof datasets exact frontier
  global_optimality hyperparameters iamanpg imbalance kernel known_optima landscape large misspecified_k nlr_vs_newton
  phase_transition reading rtr_vs_newton scaling sizes solver_speed speed startup warm_start
solver: >-
  ablated added_memory beyond_memory carson carson_authors certify_closed_form certify_equal certify_linear
  certify_long certify_patient certify_sdp cg cg_default command_warnings cubic dask_against_numpy dask_workers
  deadline descent_relaxed descent_seeded empty_columns estimator estimator_capacities estimator_equal
  estimator_equal_quick estimator_hasty estimator_light estimator_quick estimator_relaxed estimator_seeded
  estimator_thorough estimator_unbounded faiss first_run gradient_descent iamanpg iamanpg_random intelex kmeans1
  kmeans10 kmeans100 kmeans_constrained kmeans_constrained1 kmeans_plain kmeans_predict kmeans_same_time many_rows
  minibatch nlr nlr_tuned nmf nmf_tuned only_low_rank only_no_cuts only_prices only_semidefinite pca_kmeans predict
  prices_multipliers prices_own product product_tuned product_warm race_faiss race_faiss_hurried race_faiss_thorough
  race_kmeans1 race_kmeans10 race_kmeans_hurried race_superkmeans race_superkmeans_hurried race_superkmeans_thorough
  read_features read_pandas read_table rtr rules_for_k sdp simplex simplex_no_escape simplex_random
  simplex_random_no_escape spectral spectral_tuned stored_array stored_dask_array stored_dask_frame stored_frame
  stored_hdf5 stored_memory_map stored_zarr superkmeans syrk
data: >-
  balanced benchmark bundled_table cifar10 cifar10_copies clean_instances cytof digits file himc instances
  labelled_tables mixture normal_numbers shapes touching workloads
paths: >-
  experiments.adapters.ablated experiments.adapters.ascent_start experiments.adapters.certificate
  experiments.adapters.estimator experiments.adapters.kmeans_in_our_time experiments.adapters.one_bound
  experiments.adapters.prediction experiments.adapters.race experiments.adapters.syrk
  experiments.benchmarks.command_warnings.run_command experiments.benchmarks.command_warnings.warnings_given
  experiments.benchmarks.csv_files.read_csv experiments.benchmarks.dask_workers.against_numpy
  experiments.benchmarks.dask_workers.one_and_two_workers experiments.benchmarks.first_run.first_and_later_runs
  experiments.benchmarks.huge_tables.beyond_memory experiments.benchmarks.huge_tables.many_rows
  experiments.benchmarks.in_memory.added_memory experiments.benchmarks.in_memory.deadline
  experiments.benchmarks.in_memory.empty_columns experiments.benchmarks.rules_for_k.answers
  experiments.benchmarks.rules_for_k.classes experiments.benchmarks.storages.stored_as experiments.measures.curvature
  experiments.measures.factor experiments.measures.peak_memory experiments.measures.points experiments.race.race
  experiments.reporting.plots.cases.right_answers experiments.reporting.plots.cases.values
  experiments.reporting.plots.cases.values_by_method experiments.reporting.plots.cases.warned_tables
  experiments.reporting.plots.mechanisms.cost_without experiments.reporting.plots.territories.territories
  experiments.reporting.plots.tradeoffs.cost_against_time experiments.reporting.plots.tradeoffs.gap_against_time
  experiments.reporting.plots.tradeoffs.gap_with_effort experiments.reporting.summaries.alarms.topics
  experiments.reporting.summaries.cells.errors experiments.reporting.summaries.choosing.scores
  experiments.reporting.summaries.command.reading experiments.reporting.summaries.command.startup
  experiments.reporting.summaries.estimator.ablation experiments.reporting.summaries.estimator.certificates
  experiments.reporting.summaries.estimator.known_optima experiments.reporting.summaries.exact.gaps
  experiments.reporting.summaries.frontier.ratios experiments.reporting.summaries.landscape.counts
  experiments.reporting.summaries.large.figures experiments.reporting.summaries.sizes.ratios
  experiments.reporting.summaries.solver_speed.ratios experiments.reporting.summaries.speed.ratios
  experiments.running.measures.curvature experiments.running.measures.factor experiments.running.measures.peak_memory
  experiments.running.measures.points experiments.running.measures.points_apart experiments.running.published.planar
  experiments.running.quality.above_sdp experiments.running.quality.adjusted_rand experiments.running.quality.spurious
  experiments.sizes.capacities experiments.sizes.certificate experiments.sizes.equal_sizes
  experiments.sizes.size_range experiments.speed.ratios experiments.storing.tables.read_run
  experiments.summaries.certificates experiments.summaries.known_optima experiments.tables.read_run
