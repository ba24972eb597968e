"""This package compiles kernels, runs threads, and keeps work within its budget and the memory."""
