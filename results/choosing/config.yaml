exp:
  name: choosing
  description: How often four rules for choosing K give the known number of classes
  paper: null
  timing: false
  parts:
    labelled:
      measures:
      - experiments.benchmarks.choosing.classes
    mixtures:
      data:
        _target_: data_prep.class_counts.mixtures
        count: 40
      measures:
      - experiments.benchmarks.choosing.classes
    no_groups:
      data:
        _target_: data_prep.class_counts.without_groups
        count: 20
      measures:
      - experiments.benchmarks.choosing.classes
  needs: {}
  unrepeatable: []
  summary: experiments.benchmarks.choosing.scores
  figure:
    size:
    - 13
    - 3.2
    panels:
    - kind: experiments.benchmarks.choosing.right_answers
      where:
        part: labelled
      title: Real tables
    - kind: experiments.benchmarks.choosing.right_answers
      where:
        part: mixtures
      title: Gaussian mixtures
    - kind: experiments.benchmarks.choosing.right_answers
      where:
        part: no_groups
      title: Data without groups
  more_figures: {}
  paper_figures: {}
  columns:
    classes: The right answer, which is 1 for data without groups. The column n_clusters
      has the largest K that was tried.
    evidence: The answer of the default rule. An answer of 1 means that a rule sees
      no groups.
    silhouette: The answer of the silhouette.
    calinski_harabasz: The answer of Calinski and Harabasz's index.
    gap_statistic: The answer of the gap statistic, by one deviation.
    runner_up: The default rule's second choice.
    rule: One of the four rules, or the default together with its second choice.
    right: The data sets on which it gives the right answer.
    cases: The number of data sets.
    right_on: The real tables on which it is right, each with its number of classes.
    wrong_on: The other real tables, each with the rule's answer and then the right
      one.
part: null
n_clusters: 12
rank: null
mu: null
init: auto
repeats: 1
seed: 1
threads: null
time_limit: null
out: .
force: false
reference: false
aside: false
reuse: false
shards: 1
shard: 0
data:
  _target_: data_prep.class_counts.labelled_tables
  path: null
solver:
  rules_for_k:
    _target_: experiments.benchmarks.choosing.answers
    effort: 0.2
    random_state: 0
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
