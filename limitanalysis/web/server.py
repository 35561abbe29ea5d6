"""Listen on the loopback address, and say where."""

import os
import socket
import threading
import webbrowser

import uvicorn

from frames import Frame

from .app import Site, make_app
from .guards import HOST

USUAL_PORTS = range(8642, 8662)  # a browser keeps the page's work by address, so the same port is worth having


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, site: Site, address: str, browser: bool) -> None:
        super().__init__(config)
        self._site = site
        self._address = address
        self._browser = browser

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        if self.started:
            print(self._address, flush=True)
            if self._browser:  # a browser that runs in the terminal would block
                threading.Thread(target=webbrowser.open, args=(self._address,), daemon=True).start()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """uvicorn prints a traceback for each request that it has to cancel, so those are ended first."""
        self._site.close()
        for connection in list(self.server_state.connections):
            connection.transport.close()
        await super().shutdown(sockets)


def serve(frame: Frame | None, port: int | None, browser: bool) -> None:
    """Until Ctrl-C."""
    with _listening(port) as listener:
        port = listener.getsockname()[1]
        site = Site(frame)
        config = uvicorn.Config(
            make_app(site, port),
            log_level="warning",
            ws="none",
            lifespan="on",
            proxy_headers=False,
            server_header=False,
            limit_concurrency=64,
            timeout_graceful_shutdown=1,
        )
        _Server(config, site, f"http://{HOST}:{port}/", browser).run([listener])


def _listening(port: int | None) -> socket.socket:
    for candidate in [*USUAL_PORTS, 0] if port is None else [port]:
        try:
            listener = socket.create_server((HOST, candidate))
        except OSError as error:
            reason = os.strerror(error.errno) if error.errno else str(error)
        else:
            # Accepted connections inherit this; without it each small answer waits some 40 ms for an acknowledgement.
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return listener
    raise ValueError(f"cannot listen on port {port}: {reason}; choose another with --port")
