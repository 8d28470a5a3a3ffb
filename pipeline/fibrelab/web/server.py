"""Listening, with every reason not to in plain words."""

import socket
from pathlib import Path

import uvicorn

from fibrelab.model.finding import FibrelabError
from fibrelab.web.app import create_app
from fibrelab.web.site import Site


def listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as fault:
        raise FibrelabError.of(
            "address-unavailable",
            f"Cannot listen on {host}, port {port}: {getattr(fault, 'strerror', fault)}.",
            "If fibrelab is running there already, use that; else choose another with --port.",
        ) from None


def address_of(listening: socket.socket, *, secure: bool = False) -> str:
    host, port = listening.getsockname()[:2]
    name = socket.gethostname() if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    return f"{'https' if secure else 'http'}://{name}:{port}"


def server_for(site: Site, certificate: Path | None = None, key: Path | None = None) -> uvicorn.Server:
    config = uvicorn.Config(
        create_app(site),
        log_level="warning",
        ws="none",
        server_header=False,
        ssl_certfile=certificate,
        ssl_keyfile=key,
    )
    try:
        config.load()
    except OSError as fault:
        advice = "Give the certificate and its key as PEM files."
        raise FibrelabError.of("certificate-invalid", f"{certificate}: {fault.strerror}.", advice) from None
    return uvicorn.Server(config)
