"""This is the former name of `Problem`, for the callers that have yet to switch."""

from core.bounds.problem import Problem as Subject

__all__ = ["Subject"]
