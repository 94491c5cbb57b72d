"""Which hosts and web pages may use the server.

A server without keys trusts whoever can reach it, and any page open in its user's browser can. The
page may post to it outright, which `Origin` gives away, or first point its own name at this machine
(DNS rebinding), which `Host` gives away.
"""

import ipaddress
import re
from fnmatch import fnmatchcase

from starlette.datastructures import Headers

from service.core.settings import Settings

_NAME_AND_PORT = re.compile(r"(\[[0-9a-f:.]+\]|[\w.-]+?)\.?(?::[0-9]*)?")


def refusal(headers: Headers, settings: Settings) -> str | None:
    """Why a request with these headers is refused, if it is."""
    host, origin = headers.get("host", "localhost").lower(), headers.get("origin", "").lower()
    is_open = bool(settings.api_keys or settings.allow_no_keys)
    if (settings.allowed_hosts or not is_open) and not (
        is_loopback(_name(host)) or _is_listed(host, settings)
    ):
        return "the server does not answer to this Host; add its name to OUTLAST_ALLOWED_HOSTS"
    # Another page cannot make a browser send a key.
    if not origin or settings.api_keys or {origin, "*"} & set(settings.cors_origins):
        return None
    # Behind a proxy, `Host` may be the proxy's name for us, and not what the browser asked for.
    match headers.get("sec-fetch-site"):
        case "same-origin":
            is_ours = True
        case None:  # Browsers send it only over HTTPS or to loopback.
            place = origin.partition("://")[2]
            is_unknown = is_open and set(settings.allowed_hosts) <= {"*"} and origin != "null"
            is_named = "*" not in settings.allowed_hosts and _is_listed(place, settings)
            is_ours = place == host or is_named or is_unknown
        case _:
            is_ours = False
    if is_ours:
        return None
    return "pages from this Origin may not use the server; add it to OUTLAST_CORS_ORIGINS"


def _name(host: str) -> str:
    return match[1] if (match := _NAME_AND_PORT.fullmatch(host)) else ""


def is_loopback(name: str) -> bool:
    """By the name alone: looking it up is what DNS rebinding would exploit."""
    try:
        return ipaddress.ip_address(name.strip("[]")).is_loopback
    except ValueError:
        return name == "localhost" or name.endswith(".localhost")


def _is_listed(host: str, settings: Settings) -> bool:
    name = _name(host)
    return bool(name) and any(
        name == allowed or (allowed.startswith("*") and fnmatchcase(name, allowed))
        for allowed in settings.allowed_hosts
    )
