defaults:
  - _self_
  - data: mixture
  - solver: [simplex]
  - budget: paper
  - override hydra/job_logging: none

exp:
  name: null
  description: ""
  paper: null  # Where the paper has it, such as "Figure 3". null: a benchmark of our own.
  timing: false  # A timing experiment uses every core, and shares none.
  parts: {}
  needs: {}  # For a solver's name, a module without which it is skipped.
  unrepeatable: []  # Solvers and columns that depend on the clock or the machine, which a check does not compare.
  summary: null  # A function from the run to summary.csv.
  figure: null
  more_figures: {}  # Further layouts by name, drawn as NAME_name.
  paper_figures: {}  # The paper's own, as figure_1 to figure_19.
  columns: {}  # The meaning of each column that is this experiment's own.

part: null  # Run only this part of the experiment, or a list of parts.
n_clusters: null  # null: as many as the data has classes.
rank: null  # null: K + 1. This and the next two are for the solvers of the barrier problem.
mu: null  # null: from the data's scale.
init: auto
repeats: 5
seed: 0  # Trials take the seeds from here to seed + repeats - 1.
threads: null  # null: every core in a timing experiment, else 1.
time_limit: null  # Seconds for one trial.
sdp_gap: true  # Measure each factor against a bound on the SDP, which can take a minute for each draw.
keep_labels: 20000  # Store the labels of each trial that has at most this many rows.

out: .
force: false  # Run the stored trials again.
reference: false  # Write to the reference run's place despite overrides.
aside: false  # Write to a folder of the run's own, even without overrides.
reuse: false  # Keep the reference run's rows for the solvers that still agree with it, or for a list of solvers.
shards: 1  # Split the trials into this many shares,
shard: 0  # of which this job runs this one.

hydra:
  # A job's folder holds only its manifest and its launcher's logs, and is removed after a clean run.
  run:
    dir: ${oc.env:RIEMEANS_JOBS,results/.cache/jobs}
  sweep:
    dir: ${oc.env:RIEMEANS_JOBS,results/.cache/jobs}
    subdir: ${hydra.job.num}
  output_subdir: null
  job:
    name: riemeans
    chdir: false
  help:
    template: |
      usage: python -m experiments.run +exp=NAME [budget=paper|smoke] [out=DIR] [any.key=value]
             python -m experiments.run -m +exp=NAME key=a,b [hydra/launcher=joblib]
      With --dry-run, either only lists the parts and solvers that it would run.
      part=NAME runs one part of an experiment, as in: +exp=nlr_vs_newton part=accuracy

      ${choices:}

      Keys and their values:
      $CONFIG
