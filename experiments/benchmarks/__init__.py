"""The experiments `large`, `reading`, `startup`, `choosing` and `alarms` call these measurements like solvers."""
