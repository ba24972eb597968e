_target_: data_prep.cifar10_copies.copies
path: null  # The prepared file of the lossless images. null: cifar10_lossless.npz in the cache.
kind: jpeg  # Or lossless.
n: 1000
