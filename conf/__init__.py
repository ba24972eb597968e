"""Hydra configuration. This is a package so that the YAML files ship in the wheel."""
