_target_: data_prep.cifar10.cifar10
path: null  # null: the file that `python -m data_prep.cifar10` wrote, or else a shipped one.
n: 1000
pca: true  # false: the embeddings themselves, not their leading principal components.
