command_warnings:
  _target_: experiments.benchmarks.alarms.run_command
  effort: 0.05  # Warnings need a fair clustering, and no tight bound.
  tol: 0.99
  header_of: null  # The table of scikit-learn's that names the columns. null: x0, x1 and so on.
