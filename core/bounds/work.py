"""The bounds count their work in the unit of `core.runtime.budget`. These are the measures that several share."""

EIGEN_FLOP = 4e-10
"""An eigenvalue problem costs this times the cube of its order."""

PROOF_WORK = 2.5
"""Any fit may spend this on a bound that is likely to leave a small gap."""
