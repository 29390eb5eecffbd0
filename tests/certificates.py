"""Certificates for the tests' own servers."""

import shutil
import subprocess

import pytest


def self_signed(folder, address="127.0.0.1"):
    """The files of a new certificate for an address, and of its key."""
    if not shutil.which("openssl"):
        pytest.skip("no openssl to make a certificate with")
    certificate, key = folder / "certificate.pem", folder / "key.pem"
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test"
    named = ["-addext", f"subjectAltName=IP:{address}", "-keyout", key, "-out", certificate]
    subprocess.run([*command.split(), *named], check=True, capture_output=True)
    return certificate, key
