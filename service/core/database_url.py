"""From a database URL as a user writes it to the form that SQLAlchemy takes."""

import re
from pathlib import Path

SQLITE = "sqlite:///"

_POSTGRES = re.compile(r"postgres(?:ql)?(?:\+psycopg)?://(.*@)?([^/?]*)(.*)")
_HOST = re.compile(r"(\[.*\]|[^:]*)(?::([0-9]{1,5}))?")
_USUAL_PORT = "5432"


def sqlite_url(file: Path) -> str:
    return f"{SQLITE}{file.expanduser().absolute()}"


def checked_url(url: str) -> str:
    """The URL with its driver named. A `ValueError` never quotes it, as it may hold a password."""
    if url.startswith(SQLITE):
        return url
    if not (match := _POSTGRES.fullmatch(url)):
        raise ValueError("give a URL such as postgresql://user:password@host/database")
    user, hosts, rest = match.groups("")
    if user.count("@") > 1:  # The rest of the password would be logged as a host.
        raise ValueError("write an @ in the password as %40")
    places = [_HOST.fullmatch(host) for host in hosts.split(",")]
    if not all(places):
        raise ValueError("its port should be a number")
    if len(places) > 1:
        # libpq takes a list of hosts in either place, and SQLAlchemy only in the query.
        names = ",".join(place[1].strip("[]") for place in places if place)
        ports = ",".join(place[2] or _USUAL_PORT for place in places if place)
        hosts, rest = "", f"{rest}{'&' if '?' in rest else '?'}host={names}&port={ports}"
    return f"postgresql+psycopg://{user}{hosts}{rest}"
