_target_: data_prep.shapes.shapes
shape: moons
n: 500
noise: 0.05
gamma: null  # null: 3 for circles and 15 for moons.
features: nystroem
n_components: 40
