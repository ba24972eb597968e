_target_: data_prep.cifar10_copies.copies
path: null  # The prepared file of the lossless images. null: the shipped one.
kind: jpeg  # Or lossless.
n: 1000
