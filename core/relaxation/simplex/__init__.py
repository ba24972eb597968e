"""This is the fast form of the problem, in soft assignments P = U·diag(Uᵀ1). See docs/method.md."""
