first_run:
  _target_: experiments.benchmarks.startup.first_and_later_runs
  later_runs: 5
  budget: ${budget.name}  # A smoke run compiles nothing anew, and makes one later run.
