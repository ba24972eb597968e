# @package _global_
defaults:
  - override /data: labelled_tables
  - override /solver: [rules_for_k]

n_clusters: 12  # The largest K that is tried.
repeats: 1
seed: 1  # The default rule was designed on the draws of seed 0.

exp:
  name: choosing
  description: How often four rules for choosing K give the known number of classes
  summary: experiments.benchmarks.choosing.scores
  columns:
    classes: The right answer, which is 1 for data without groups. The column n_clusters has the largest K that was tried.
    evidence: The answer of the default rule. An answer of 1 means that a rule sees no groups.
    silhouette: The answer of the silhouette.
    calinski_harabasz: The answer of Calinski and Harabasz's index.
    gap_statistic: The answer of the gap statistic, by one deviation.
    runner_up: The default rule's second choice.
    rule: One of the four rules, or the default together with its second choice.
    right: The data sets on which it gives the right answer.
    cases: The number of data sets.
    right_on: The real tables on which it is right, each with its number of classes.
    wrong_on: The other real tables, each with the rule's answer and then the right one.
  parts:
    labelled:
      measures: &truth [experiments.benchmarks.choosing.classes]
    mixtures:
      data: {_target_: data_prep.class_counts.mixtures, count: 40}
      measures: *truth
    no_groups:
      data: {_target_: data_prep.class_counts.without_groups, count: 20}
      measures: *truth
  figure:
    size: [13, 3.2]
    panels:
      - {kind: &right experiments.benchmarks.choosing.right_answers, where: {part: labelled}, title: Real tables}
      - {kind: *right, where: {part: mixtures}, title: Gaussian mixtures}
      - {kind: *right, where: {part: no_groups}, title: Data without groups}
