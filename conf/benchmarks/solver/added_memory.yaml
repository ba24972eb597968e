added_memory:
  _target_: experiments.benchmarks.large.added_memory
  budget: ${budget.name}  # A smoke run fits at effort 0.
