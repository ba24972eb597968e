rules_for_k:
  _target_: experiments.benchmarks.choosing.answers
  effort: 0.2
  random_state: 0  # The seed draws the made-up data, and leaves the answers on real tables as they are.
