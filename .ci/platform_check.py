"""Says in one line why Outlast cannot be installed with this Python, before pip says it in many.

It keeps to syntax that an old Python can read.
"""

import platform
import sys
from importlib.util import find_spec

OLDEST, NEWEST, NEWEST_ON_INTEL_MAC = (3, 11), (3, 15), (3, 13)


def obstacle(version, system, machine):
    if sys.maxsize < 2**32 or machine.lower() not in ("x86_64", "amd64", "arm64", "aarch64"):
        return "Outlast needs a 64-bit Python on x86 or ARM, as Numba has no other wheels."
    is_intel_mac = (system, machine) == ("darwin", "x86_64")
    newest = NEWEST_ON_INTEL_MAC if is_intel_mac else NEWEST
    if not OLDEST <= version <= newest:
        where = " on an Intel Mac" if is_intel_mac else ""
        return (
            f"Outlast needs Python 3.{OLDEST[1]} to 3.{newest[1]}{where}, not "
            f"{version[0]}.{version[1]}; name another, as in: make run PYTHON=python3.13"
        )
    if not find_spec("ensurepip"):
        return "This Python cannot make an environment; on Debian or Ubuntu, install python3-venv."
    return None


if __name__ == "__main__":
    sys.exit(obstacle(sys.version_info[:2], sys.platform, platform.machine()))
