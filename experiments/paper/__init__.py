"""This package has what only the paper's experiments need: its claims, measures, summaries and panels."""
