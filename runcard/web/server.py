"""Starts the server on this machine's loopback address."""

import os
import socket

import uvicorn

from runcard.errors import RuncardError
from runcard.web.app import create_app
from runcard.web.review import Review

HOST = "127.0.0.1"
USUAL_PORT = 8765
_ANY_PORT = 0


def listen(port: int | None) -> socket.socket:
    """With no port asked for, takes the usual one, or any if that is in use."""
    try:
        return socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return listen(_ANY_PORT)
        cause = os.strerror(error.errno).lower() if error.errno else "refused"
        raise RuncardError(f"Port {port} cannot be used ({cause}). Choose another with --port.") from None


class Server(uvicorn.Server):
    def __init__(self, review: Review) -> None:
        super().__init__(uvicorn.Config(create_app(review), log_level="warning", ws="none", lifespan="off"))
        self._review = review

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._review.stop()  # Or Ctrl+C would wait for a long scan.
        await super().shutdown(sockets)
