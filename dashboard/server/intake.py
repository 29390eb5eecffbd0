"""Keep waitress from storing the body of a request that the guard will refuse.

waitress reads a whole request before the application sees it, and spills large ones to disk. Here
such a body is read and thrown away, so that the browser still gets the guard's answer.
"""

from waitress.buffers import OverflowableBuffer
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.receiver import FixedStreamReceiver

from dashboard.server.access import Access
from dashboard.server.guard import LARGEST_REQUEST, logged_in


class _Discarded(OverflowableBuffer):
    def append(self, s: bytes) -> None:
        pass


def channel_class(access: Access) -> type[HTTPChannel]:
    """waitress's connection, with the password and the size checked before the body is read."""

    class Parser(HTTPRequestParser):
        headers: dict[str, str]
        abandoned = False

        def parse_header(self, header_plus: bytes) -> None:
            super().parse_header(header_plus)
            welcome = logged_in(access, self.headers.get("AUTHORIZATION"))
            if self.body_rcv is None or (welcome and self.content_length <= LARGEST_REQUEST):
                return
            if self.chunked or self.expect_continue:
                self._stop_reading()
            else:
                self.body_rcv = FixedStreamReceiver(self.content_length, _Discarded(0))

        def received(self, data: bytes) -> int:
            consumed = super().received(data)
            if self.chunked and self.body_bytes_received > LARGEST_REQUEST:
                self.headers["CONTENT_LENGTH"] = str(self.body_bytes_received)
                self._stop_reading()
            return len(data) if self.abandoned else consumed

        def _stop_reading(self) -> None:
            self.close()
            self.body_rcv, self.expect_continue, self.chunked = None, False, False
            self.completed = self.abandoned = True
            self.headers["CONNECTION"] = "close"

    class Channel(HTTPChannel):
        parser_class = Parser

    return Channel
