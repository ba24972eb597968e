kmeans_same_time:
  _target_: experiments.adapters.kmeans_in_our_time
