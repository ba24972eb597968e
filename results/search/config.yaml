exp:
  name: search
  description: The cost and the time of the search alone, on the workloads of `frontier`
    and on the planar instances
  paper: null
  timing: true
  parts:
    workloads:
      set:
        data.cases:
        - - letter
          - 26
        - - nilsson_rare
          - 20
        - - birch1
          - 100
        - - photo_coffee
          - 16
        - - photo_coffee
          - 64
        - - cytof_himc
          - 28
        - - letter
          - 1000
        - - wordllama_256
          - 100
        - - cytof_himc
          - 400
        - - birch1
          - 1000
        - - wordllama_256
          - 1000
        - - cluto_re0
          - 13
        - - cluto_k1b
          - 6
    embedding:
      data:
        _target_: data_prep.workloads.embedding
        n: 50000
    images:
      data:
        _target_: data_prep.workloads.image_embeddings
        n: 25000
        n_clusters: 100
      grid:
        data.n_clusters:
        - 5
        - 100
    planar:
      set:
        data._target_: data_prep.instances.benchmark
        data.cases: planar
  needs: {}
  unrepeatable: []
  summary: experiments.benchmarks.search.costs_and_times
  figure:
    columns: 2
    size:
    - 11
    - 8
    share_y: true
    note: Each seed draws the synthetic embedding and the images anew, so their costs
      have nothing to be compared with.
    axes:
      above_best:
        label: Cost above the lowest on the same draw, relative
        scale: symlog
        linear_below: 0.0001
    panels:
    - kind: experiments.benchmarks.search.by_case
      x: seconds
    - kind: experiments.benchmarks.search.by_case
      x: above_best
  more_figures: {}
  paper_figures: {}
  columns:
    seeds: The number of fits of the case.
    mean_cost: The mean over the seeds.
part: null
n_clusters: null
rank: null
mu: null
init: auto
repeats: 3
seed: 0
threads: null
time_limit: null
out: .
force: false
reference: false
aside: false
reuse: false
shards: 1
shard: 0
data:
  _target_: data_prep.workloads.workloads
  cases:
  - - letter
    - 26
  - - nilsson_rare
    - 20
  - - birch1
    - 100
  - - photo_coffee
    - 16
  - - photo_coffee
    - 64
  path: null
solver:
  estimator_unbounded:
    _target_: experiments.adapters.estimator
    init: auto
    n_init: auto
    effort: 1.0
    tol: 1.0
    _look_:
      label: Ours, without the bound
      colour: '#E4002B'
      marker: h
      curve: effort
budget:
  name: paper
  max_repeats: null
  max_rows: null
  max_iter: null
  max_grid: null
