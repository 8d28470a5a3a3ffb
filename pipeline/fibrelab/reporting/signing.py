"""A PAdES signature with the laboratory's certificate. It makes no connection, so it has no time stamp."""

import io
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

from fibrelab.model.finding import FibrelabError, missing_extra

PASSWORD_VARIABLE = "FIBRELAB_CERTIFICATE_PASSWORD"
WRONG_PASSWORD = "certificate-locked"

Sign = Callable[[bytes, str], bytes]
"""From a PDF and the reason for signing it, to the signed PDF."""


def signer(file: str, pkcs12: bytes, password: str | None) -> Sign:
    """Refuses a certificate that cannot sign today."""
    try:
        with warnings.catch_warnings(action="ignore"):
            from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
            from pyhanko.sign import fields, signers
    except ModuleNotFoundError:
        raise missing_extra("signing", "Signing a report with a certificate") from None
    try:
        key = signers.SimpleSigner.load_pkcs12_data(pkcs12, (), password.encode() if password else None)
    except ValueError:
        raise FibrelabError.of(
            WRONG_PASSWORD,
            f"{file} cannot be opened {'with this' if password else 'without a'} password, or is no PKCS #12 file.",
            f"Give its password, or set it as {PASSWORD_VARIABLE}.",
        ) from None
    except (AttributeError, TypeError):
        raise _unfit(f"{file} does not hold both a certificate and its private key.") from None
    first, last = key.signing_cert.not_valid_before, key.signing_cert.not_valid_after
    if not first <= datetime.now(UTC) <= last:
        raise _unfit(f"{file} is valid only from {first:%Y-%m-%d} to {last:%Y-%m-%d}.")
    if (uses := key.signing_cert.key_usage_value) and not uses.native & {
        "digital_signature",
        "non_repudiation",
    }:
        raise _unfit(f"{file} is not made out for signing.")

    def sign(pdf: bytes, reason: str) -> bytes:
        about = signers.PdfSignatureMetadata(
            field_name="Laboratory", reason=reason, subfilter=fields.SigSeedSubFilter.PADES
        )
        # pyHanko starts an event loop, which a notebook's own thread has already.
        with ThreadPoolExecutor(1) as thread:
            signed = thread.submit(signers.sign_pdf, IncrementalPdfFileWriter(io.BytesIO(pdf)), about, key)
        return bytes(signed.result().getvalue())

    return sign


def _unfit(statement: str) -> FibrelabError:
    return FibrelabError.of(
        "certificate-unfit",
        statement,
        "Get a valid certificate for signing documents, as a .p12 or .pfx file.",
    )
