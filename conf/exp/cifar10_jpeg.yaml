# @package _global_
defaults:
  - override /data: cifar10_copies
  - override /solver: [simplex, kmeans10]

repeats: 50
sdp_gap: false  # The labels are the subject, and a bound for each draw would take longer than the solvers.

exp:
  name: cifar10_jpeg
  paper: A check on Figure 10
  description: What JPEG copies of the CIFAR-10 images change, on those that are also at hand without loss
  parts:
    main:
      grid:
        data.kind: [lossless, jpeg]
  figure:
    columns: 1
    size: [7, 3.6]
    panels:
      - {kind: spread, y: misclustering, where: {data.kind: lossless}, title: Lossless originals}
      - {kind: spread, y: misclustering, where: {data.kind: jpeg}, title: JPEG copies}
