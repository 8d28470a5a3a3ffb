"""Where the registry is, and how to say so without its password."""

import os
import re
from pathlib import Path

# One slash is enough, because pathlib folds the two of a URL into one.
_URL = re.compile(r"[a-z][a-z0-9+.-]+://|(postgres(ql)?|sqlite)(\+\w+)?:", re.IGNORECASE)
_SECRET_OPTION = re.compile(r"(password\s*=).*", re.IGNORECASE | re.DOTALL)
_USER_AND_PASSWORD = re.compile(r"^([^:]+:[/\\]*+[^:]*:).*@", re.DOTALL)


def locate(given: str | Path | None, near: Path | None = None) -> str:
    """A URL or an absolute path: `given`, else FIBRELAB_REGISTRY, else what lab.toml names, else registry.db.

    lab.toml is looked for in `near`, or the current folder, and above it.
    """
    location = str(given or os.environ.get("FIBRELAB_REGISTRY") or "")
    if not location:
        from fibrelab.reading.folders.settings import lab_registry

        location = lab_registry(near or Path.cwd()) or "registry.db"
    return location if is_url(location) else str(Path(location).expanduser().absolute())


def is_url(location: str) -> bool:
    return _URL.match(location) is not None


def printable(location: str) -> str:
    """Without the password, even where the URL is malformed or the password is not escaped."""
    location = _SECRET_OPTION.sub(r"\1***", location)
    return _USER_AND_PASSWORD.sub(r"\1***@", location) if is_url(location) else location
