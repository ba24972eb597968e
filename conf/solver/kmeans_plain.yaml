kmeans_plain:
  _target_: baselines.plain_kmeans.plain_kmeans
  _look_: {label: Plain KM++, colour: '#999933', marker: +, paper_label: KM++}
