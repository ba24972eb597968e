# @package _global_
defaults:
  - override /data: cytof
  - override /solver: [certify_closed_form, certify_linear, certify_sdp]

data: {n: 658}

exp:
  name: certificates
  description: How often a partition is proved optimal, and the gap where it is not
  summary: experiments.benchmarks.certificates.certificates
  parts:
    separation:
      data: {_target_: data_prep.mixture.mixture, n: 200, gamma: 1.2}
      repeats: 20
      grid:
        data.gamma: [0.6, 0.8, 1.0, 1.2, 1.5]
    size:
      data: {_target_: data_prep.mixture.mixture, n: 200, gamma: 1.0}
      solvers: [certify_closed_form, certify_linear]
      repeats: 20
      grid:
        data.n: [100, 200, 400, 2000, 10000]
    size_dense:
      data: {_target_: data_prep.mixture.mixture, n: 200, gamma: 1.0}
      solvers: [certify_sdp]
      repeats: 20
      grid:
        data.n: [100, 200, 400]
    proofs:
      data: {_target_: data_prep.mixture.mixture, n: 500, d: 20, gamma: 1.2}
      solvers: [certify_closed_form, certify_linear]
      repeats: 50
    overlap:
      data: {_target_: data_prep.mixture.mixture, n: 2000, gamma: 0.8}
      solvers: [certify_closed_form, certify_linear]
      repeats: 10
    cytof:
      repeats: 1
  figure:
    columns: 2
    panels:
      - {kind: curve, x: data.gamma, y: certified, mean: true, where: {part: separation}, title: n = 200}
      - {kind: curve, x: data.gamma, y: gap, where: {part: separation}, title: n = 200}
      - {kind: curve, x: n_samples, y: certified, mean: true, where: {part: [size, size_dense]}, title: γ = 1}
      - {kind: curve, x: n_samples, y: gap, where: {part: [size, size_dense]}, title: γ = 1}
