"""`fibrelab serve`, and `fibrelab token` for those who may use it."""

from __future__ import annotations

import signal
import sys
from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fibrelab.cli.output import AsJson, RegistryOption, group, print_findings, print_json, print_table, say

if TYPE_CHECKING:
    from fibrelab.web.tokens import Token

token_app = group("Make, list and revoke the access tokens of `fibrelab serve`.")

TokensOption = Annotated[Path, typer.Option("--tokens", metavar="FILE", help="The file of access tokens.")]
NameArgument = Annotated[str, typer.Argument(metavar="NAME", help="A person, or a program such as a LIMS.")]
_TOKENS = Path("tokens.json")


def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="0 takes any free port.")] = 8000,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Any but this computer's loopback needs access tokens.")
    ] = "127.0.0.1",
    allow_host: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A further name by which browsers reach it.")
    ] = None,
    upload_limit_mb: Annotated[
        int, typer.Option(min=1, metavar="N", help="Maximum size of one upload, also when unpacked.")
    ] = 200,
    certificate: Annotated[Path | None, typer.Option(metavar="FILE", help="For HTTPS, as PEM.")] = None,
    key: Annotated[Path | None, typer.Option(metavar="FILE", help="The certificate's key, as PEM.")] = None,
    tokens: TokensOption = _TOKENS,
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """Serve the page for the laboratory bench, and the HTTP API."""
    if key and not certificate:
        raise typer.BadParameter("--key needs --certificate.")
    if tokens != _TOKENS and not tokens.is_file():
        raise typer.BadParameter(f"There is no file {tokens}.", param_hint="--tokens")
    from fibrelab.web.access import Access

    access = Access(host, allow_host or (), tokens)

    from fibrelab.web.server import address_of, listen, server_for
    from fibrelab.web.site import Site
    from fibrelab.web.workers import Workers

    with listen(host, port) as listening, closing(Workers()) as workers:
        site = Site(registry, Path.cwd(), access, workers, upload_limit_mb)
        with site.registry, suppress(KeyboardInterrupt):
            server = server_for(site, certificate, key)
            workers.warm_up()
            address = address_of(listening, secure=certificate is not None)
            if as_json:
                print_json({"url": address, "registry": site.registry.location})
            else:
                say(f"Open {address} in a browser. Stop with Ctrl+C.", style="bold")
                say(f"Registry: {site.registry.location}")
                say(f"Access: {f'by the tokens in {tokens}' if access.needs_token else 'this computer only'}")
            print_findings(site.registry.cautions, stderr=True)
            if access.shared and not certificate:
                caution = "Without --certificate or an HTTPS proxy, tokens cross the network unencrypted."
                say(caution, style="yellow", stderr=True)
            sys.stdout.flush()
            # A service manager's stop then ends the workers in order, as Ctrl+C does.
            signal.signal(signal.SIGTERM, signal.default_int_handler)
            server.run([listening])


@token_app.command()
def add(
    name: NameArgument,
    write: Annotated[bool, typer.Option("--write", help="It may also store, approve and issue.")] = False,
    tokens: TokensOption = _TOKENS,
    as_json: AsJson = False,
) -> None:
    """Make a token. It is shown once, and only its hash is kept."""
    from fibrelab.web.tokens import add_token

    token, secret = add_token(tokens, name, writes=write)
    if as_json:
        print_json(_described(token) | {"token": secret})
    else:
        say(f"The token of {token.name}, who may {_rights(token)}. It is not shown again:", stderr=True)
        say(secret)


@token_app.command("list")
def list_(tokens: TokensOption = _TOKENS, as_json: AsJson = False) -> None:
    """List the tokens."""
    from fibrelab.web.tokens import read_tokens

    found = read_tokens(tokens)
    if as_json:
        print_json({"tokens": [_described(each) for each in found]})
    elif found:
        rows = ((each.name, _rights(each), f"{each.created_at:%Y-%m-%d}") for each in found)
        print_table(("Name", "May", "Made"), rows)
    else:
        say(f"{tokens} holds no token. Make one with: fibrelab token add NAME --write")


@token_app.command()
def revoke(name: NameArgument, tokens: TokensOption = _TOKENS, as_json: AsJson = False) -> None:
    """End a token at once, also on a running server."""
    from fibrelab.web.tokens import revoke_token

    token = revoke_token(tokens, name)
    if as_json:
        print_json(_described(token))
    else:
        say(f"The token of {token.name} is revoked.")


def _described(token: Token) -> dict[str, Any]:
    return token.model_dump(exclude={"sha256"})


def _rights(token: Token) -> str:
    return "read and write" if token.writes else "read"
