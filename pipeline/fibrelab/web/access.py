"""Who may ask what: the names that the server answers to, other sites, and tokens."""

import hmac
import ipaddress
import re
import secrets
import socket
from collections.abc import Iterable
from pathlib import Path

from starlette.requests import Request

from fibrelab.model.finding import FibrelabError
from fibrelab.web.tokens import Token, digest, read_tokens

COOKIE = "fibrelab_access"
SIGN_IN, SIGN_OUT, VERIFY = "/sign-in", "/sign-out", "/verify"

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::\d{1,5})?")
_READING = ("GET", "HEAD")


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host.lower() == "localhost"


class Access:
    """The rules for a server that listens on `host`. Refuses to exist for a network without a token."""

    def __init__(self, host: str, names: Iterable[str], tokens_file: Path) -> None:
        self._names = {name.lower() for name in names}
        self._on_network = not is_loopback(host)
        self._file = tokens_file.absolute()
        self._key = secrets.token_bytes(32)
        # A further name for a loopback server means a proxy, which brings the network to it.
        self.shared = self._on_network or bool(self._names)
        if not read_tokens(self._file) and self.shared:
            raise FibrelabError.of(
                "tokens-missing",
                f"Other computers could reach this server, so it needs access tokens. {self._file} has none.",
                "Make one with: fibrelab token add NAME --write",
            )
        self._guarded = self._file.exists()
        if self._on_network:
            self._names |= {host.lower(), socket.gethostname().lower()}

    @property
    def needs_token(self) -> bool:
        """Once there is a file of tokens, its loss does not open the server again."""
        self._guarded = self._guarded or self._file.exists()
        return self._guarded

    def admit(self, request: Request) -> Token | None:
        """The visitor's token, if the request needs one. Raises `FibrelabError` for a request that is refused."""
        self._check_host(request.headers.get("host", "").lower())
        _check_origin(request)
        path = request.scope["path"]
        if not self.needs_token or path in (SIGN_IN, SIGN_OUT) or path.startswith("/static/"):
            return None
        token = self._token_of(request)
        if request.method not in _READING and path != VERIFY and not token.writes:
            advice = "Ask for one that may write."
            raise FibrelabError.of("token-read-only", f'The token "{token.name}" may only read.', advice)
        return token

    def cookie_for(self, secret: str) -> str:
        """Cookies go to every port of a host, so a browser gets a stand-in that ends with this process."""
        return self._stand_in(self._with_secret(secret))

    def _stand_in(self, token: Token) -> str:
        return hmac.new(self._key, token.sha256.encode(), "sha256").hexdigest()

    def _with_secret(self, secret: str) -> Token:
        for token in read_tokens(self._file):
            if hmac.compare_digest(token.sha256.encode(), digest(secret.strip()).encode()):
                return token
        advice = "Check it, or ask for a new one."
        raise FibrelabError.of("token-invalid", "This token is not known, or has been revoked.", advice)

    def _token_of(self, request: Request) -> Token:
        scheme, _, secret = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            return self._with_secret(secret)
        cookie = request.cookies.get(COOKIE, "").encode(errors="replace")
        for token in read_tokens(self._file):
            if hmac.compare_digest(self._stand_in(token).encode(), cookie):
                return token
        raise FibrelabError.of(
            "token-missing",
            "This server needs an access token.",
            'Send the header "Authorization: Bearer TOKEN", or sign in on its page in another tab and '
            "try again.",
        )

    def _check_host(self, header: str) -> None:
        """Another site can point its own name at this server. It cannot do so with a bare address."""
        name = (match[1] or match[2]) if (match := _HOST.fullmatch(header)) else ""
        if not (is_loopback(name) or name in self._names or (self._on_network and _address(name))):
            statement = f'This server does not answer to the name "{header}".'
            advice = "Use the address that it printed, or start it with --allow-host NAME."
            raise FibrelabError.of("host-refused", statement, advice)


def _check_origin(request: Request) -> None:
    """Of all that another site can make a browser do, only following a link is allowed."""
    headers = request.headers
    own = [f"{scheme}://{headers['host'].lower()}" for scheme in ("http", "https")]
    follows_link = request.method in _READING and headers.get("sec-fetch-dest") == "document"
    foreign = headers.get("sec-fetch-site") in ("cross-site", "same-site") and not follows_link
    if foreign or headers.get("origin", own[0]).lower() not in own:
        advice = "Use fibrelab's own page, or call the API directly."
        raise FibrelabError.of("origin-refused", "The request comes from another site.", advice)
