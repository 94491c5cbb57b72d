"""The edges of Outlast, one folder for each feature. docs/architecture.md has the layers."""

import sys
from importlib.metadata import version

from service.moved import MovedModules

VERSION = version("outlast")

sys.meta_path.insert(0, MovedModules())
