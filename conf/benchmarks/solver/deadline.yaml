deadline:
  _target_: experiments.benchmarks.large.deadline
  max_time: 1.0
  budget: ${budget.name}  # A smoke run fits at effort 0.
