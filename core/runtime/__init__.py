"""Compilation, threads, budgets and limits."""
