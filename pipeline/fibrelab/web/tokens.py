"""Named access tokens, kept in a file that holds only their hashes."""

import hashlib
import secrets
from datetime import UTC, datetime
from pathlib import Path

from pydantic import ValidationError

from fibrelab.files import write_whole
from fibrelab.model.finding import FibrelabError
from fibrelab.model.frozen import Frozen
from fibrelab.model.notation import listed
from fibrelab.model.settings import Name


class Token(Frozen):
    name: Name
    """Approvals and reports carry it."""
    writes: bool
    created_at: datetime
    sha256: str


class _File(Frozen):
    tokens: tuple[Token, ...]


def digest(secret: str) -> str:
    """A token is 256 random bits, so a salt or a slow hash would add nothing."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def read_tokens(path: Path) -> tuple[Token, ...]:
    try:
        return _File.model_validate_json(path.read_bytes()).tokens
    except FileNotFoundError:
        return ()
    except ValidationError:
        advice = "Restore it, or remove it and add them anew."
        raise FibrelabError.of("tokens-damaged", f"{path.name} is not a file of tokens.", advice) from None


def add_token(path: Path, name: str, *, writes: bool) -> tuple[Token, str]:
    """With its secret, which is kept nowhere."""
    secret = f"fl_{secrets.token_urlsafe(32)}"
    try:
        token = Token(name=name, writes=writes, created_at=datetime.now(UTC), sha256=digest(secret))
    except ValidationError:
        statement = "A token needs a name of one line and at most 200 characters."
        raise FibrelabError.of("value-invalid", statement) from None
    tokens = read_tokens(path)
    if any(each.name.casefold() == token.name.casefold() for each in tokens):
        advice = "Revoke it first, or choose another name."
        raise FibrelabError.of("token-exists", f'{path} has a token "{token.name}" already.', advice)
    _write(path, (*tokens, token))
    return token, secret


def revoke_token(path: Path, name: str) -> Token:
    tokens = read_tokens(path)
    for token in tokens:
        if token.name.casefold() == name.strip().casefold():
            _write(path, tuple(each for each in tokens if each is not token))
            return token
    names = listed(f'"{each.name}"' for each in tokens) or "none"
    raise FibrelabError.of("not-found", f'{path} has no token "{name}". It has {names}.')


def _write(path: Path, tokens: tuple[Token, ...]) -> None:
    write_whole(path, _File(tokens=tokens).model_dump_json(indent=2).encode() + b"\n")
