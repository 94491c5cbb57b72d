"""Respelling the schemas that client generators misread, with their meaning unchanged."""

import json
from typing import Any


def make_portable(node: Any) -> None:
    """In place. Each case is one that openapi-python-client 0.29 gets wrong."""
    if isinstance(node, dict):
        branches = node.get("anyOf") or node.get("oneOf") or []
        for branch in branches:
            # Its client fails on any other value, where it should try the next branch.
            if "const" in branch:
                branch["enum"] = [branch.pop("const")]
        # It leaves out every route that has such a field.
        if branches and isinstance(node.get("default"), dict):
            node["description"] += f" Default: `{json.dumps(node.pop('default'))}`."
        node = list(node.values())
    if isinstance(node, list):
        for inner in node:
            make_portable(inner)
