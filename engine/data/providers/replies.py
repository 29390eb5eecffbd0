"""Get a reply's data, waiting in Eurostat's queue and following Zenodo's records."""

import hashlib
import re
import time
from typing import NamedTuple

import orjson

from engine.data.providers.client import Client, Failure
from engine.data.providers.sources import Provider
from engine.data.readers.packing import File, unzipped

_TAG = rb"<(?:\w+:)?%s>\s*([\w-]+)\s*<"
"""The text of an XML element, whatever its namespace."""


class Release(NamedTuple):
    """The newest version of a record on Zenodo."""

    version: str
    published: str
    url: str
    checksum: str


class Replies:
    """Each address is asked once in an update, however many series it serves."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self.received: dict[str, bytes] = {}
        self._failed: dict[str, Failure] = {}

    def get(self, provider: Provider, url: str) -> File:
        """The reply from an address."""
        with self._client.turn(url):
            if url not in self.received and url not in self._failed:
                try:
                    self.received[url] = self._awaited(provider, url)
                except Failure as failure:
                    self._failed[url] = failure
            if url in self._failed:
                raise self._failed[url]
            return File(f"The reply of {provider.name}", self.received[url])

    def release(self, provider: Provider, url: str) -> Release:
        """Zenodo's description of a record's zip."""
        try:
            record = orjson.loads(self.get(provider, url).content)
            packed, *_ = (entry for entry in record["files"] if entry["key"].endswith(".zip"))
            about = record["metadata"]
            facts = about.get("version", record["id"]), about["publication_date"]
            return Release(*map(str, (*facts, packed["links"]["self"], packed["checksum"])))
        except (ValueError, LookupError, TypeError, AttributeError):
            raise Failure("wrong format", "Zenodo's reply names no zip file.") from None

    def archive(self, provider: Provider, release: Release) -> File:
        """A release's zip, checked against its checksum. It is too large to be kept as well."""
        content = self._client.get(release.url, provider)
        if f"md5:{hashlib.md5(content, usedforsecurity=False).hexdigest()}" != release.checksum:
            raise Failure("wrong format", "The zip from Zenodo does not match its checksum.")
        return File(f"The release of {provider.name}", content)

    def _awaited(self, provider: Provider, url: str) -> bytes:
        client = self._client
        deadline = time.monotonic() + client.timeouts.queue
        ticket = b""
        while True:
            if ticket:
                found = re.search(_TAG % b"status", self._queued(provider, "status", ticket))
                status = found[1].decode() if found else "nothing"
                if status == "AVAILABLE":
                    return _filled(provider, self._queued(provider, "data", ticket))
                if status == "EXPIRED":
                    ticket = b""
                elif status not in ("SUBMITTED", "PROCESSING"):
                    raise Failure("queued", f"The queue of {provider.name} reports {status}.")
            else:
                body = client.get(url, provider)
                head = unzipped(File(provider.name, body)).content[:5000]
                found = re.search(_TAG % b"id", head.partition(b"queued")[2])
                if found and provider.queue:
                    ticket = found[1]
                elif b"ASYNCHRONOUS_RESPONSE" not in head:  # JSON-stat's "ask again later"
                    return _filled(provider, body)
            if time.monotonic() > deadline:
                raise Failure("queued", f"The request is still queued at {provider.name}.")
            client.pause(client.timeouts.poll)

    def _queued(self, provider: Provider, step: str, ticket: bytes) -> bytes:
        url = provider.queue.replace("{step}", step).replace("{id}", ticket.decode())
        return self._client.get(url, provider)


def _filled(provider: Provider, body: bytes) -> bytes:
    if body.strip() in (b"", b"NoRecordsFound", b"NoResultsFound"):
        raise Failure("empty", f"{provider.name} sent an empty reply.")
    return body
