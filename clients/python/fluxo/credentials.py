"""Tokens and certificates."""

from __future__ import annotations

import ipaddress
import os
import re
from pathlib import Path
from typing import Union

import grpc

File = Union[str, "os.PathLike[str]", None]


def _content(file: File, variable: str) -> bytes | None:
    path = file or os.environ.get(variable)
    return Path(path).read_bytes() if path else None


def _is_loopback(address: str) -> bool:
    host = address.rpartition(":")[0].strip("[]")
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


class Credentials:
    """Each argument defaults to the variable of its name, such as $FLUXO_TLS_CA.

    `tls_ca` turns TLS on, and names the authorities to trust. `tls_cert` and `tls_key` are the
    client's own. A `token` goes before a `token_file`, but the variable of the file goes first.
    """

    def __init__(
        self,
        *,
        token: str | None = None,
        token_file: File = None,
        tls_ca: File = None,
        tls_cert: File = None,
        tls_key: File = None,
    ) -> None:
        if token is None:
            stored = _content(token_file, "FLUXO_TOKEN_FILE")
            token = (
                os.environ.get("FLUXO_TOKEN", "")
                if stored is None
                else stored.decode("utf-8-sig", "replace")
            )
        self._token = token.strip()
        if not re.fullmatch("[!-~]*", self._token):
            raise ValueError("a token is one word of ASCII characters")
        authorities = _content(tls_ca, "FLUXO_TLS_CA")
        key, chain = _content(tls_key, "FLUXO_TLS_KEY"), _content(tls_cert, "FLUXO_TLS_CERT")
        if (key is None) != (chain is None) or (chain is not None and authorities is None):
            raise ValueError("a client certificate takes all of tls_cert, tls_key and tls_ca")
        self._tls = (
            None if authorities is None else grpc.ssl_channel_credentials(authorities, key, chain)
        )

    def metadata(self) -> list[tuple[str, str]]:
        return [("authorization", f"Bearer {self._token}")] if self._token else []

    def channel(self, address: str, options: list[tuple[str, int]]) -> grpc.Channel:
        if self._tls is not None:
            return grpc.secure_channel(address, self._tls, options)
        if self._token and not _is_loopback(address):
            raise ValueError(f"the token would travel to {address} in the clear; give tls_ca")
        return grpc.insecure_channel(address, options)
