"""A certificate made for one test, and what poppler's pdfsig says of a PDF."""

import shutil
import subprocess
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12

PASSWORD = "pass wörd"


def certificate(name="Example Laboratory", *, days_left=30, with_key=True):
    key = rsa.generate_private_key(65537, 2048)
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    end = datetime.now(UTC) + timedelta(days_left)
    made = x509.CertificateBuilder(subject, subject, key.public_key(), 1, end - timedelta(365), end)
    protection = serialization.BestAvailableEncryption(PASSWORD.encode())
    signed = made.sign(key, hashes.SHA256())
    return pkcs12.serialize_key_and_certificates(b"key", key if with_key else None, signed, None, protection)


def pdfsig(pdf):
    if not shutil.which("pdfsig"):
        pytest.skip("pdfsig is not on the PATH")
    Path("signed.pdf").write_bytes(pdf)
    return subprocess.run(
        ["pdfsig", "-nocert", "signed.pdf"], capture_output=True, text=True, check=False
    ).stdout


def is_validly_signed(pdf, name="Example Laboratory"):
    said = pdfsig(pdf)
    phrases = (f"Common Name: {name}", "ETSI.CAdES.detached", "Total document signed", "Signature is Valid")
    return all(each in said for each in phrases)
