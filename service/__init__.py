"""The edges: routes, request models, file readers and the command line."""

from importlib.metadata import version

VERSION = version("outlast")
