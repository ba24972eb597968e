"""The measurements of `large`, `reading`, `startup`, `choosing` and `alarms`, each in the shape of a solver."""
