"""The paper's quantitative claims, judged by code from the stored runs."""
