"""This package finds partitions whose clusters keep limits on their size or their total weight.

Start reading at `descent`.
"""
