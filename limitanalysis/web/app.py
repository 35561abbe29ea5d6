"""The routes. None takes a path: models travel in the requests and answers themselves."""

import asyncio
import hashlib
import json
import secrets
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from frames import Frame
from frames.files.documents import to_document

from .guards import OwnPageOnly, body_of, json_of
from .models import require_size
from .replies import Data, Reply, refusal
from .workers import Worker

PAGE = Path(__file__).with_name("page")
TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
QUESTIONS = ("collapse", "guess", "combine", "balance", "step", "polygon", "connect", "save", "examples", "exercise")
QUICK_DEADLINE = 30  # seconds
LONG_DEADLINE = 300  # seconds, for a reliability analysis
WORKSHEET_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; frame-ancestors 'none'"


@dataclass
class Run:
    """A reliability analysis. There is one at a time: a new one cancels the last."""

    name: str = field(default_factory=lambda: secrets.token_hex(8))
    progress: Data = field(default_factory=lambda: {"text": "Starting"})
    cancelled: bool = False
    reply: "asyncio.Task[Reply] | None" = None


class Site:
    """The handlers of the routes, with the two workers that compute their answers."""

    def __init__(self, frame: Frame | None) -> None:
        self.quick = Worker(QUICK_DEADLINE)
        self.long = Worker(LONG_DEADLINE)
        self._run = Run()
        model = frame and to_document(frame)
        require_size(model or {})
        # The page keeps its work under this key, so that another model is not hidden by the last one's edits.
        key = hashlib.sha256(json.dumps(model).encode()).hexdigest()[:16]
        self._start = {"model": model, "notes": frame.warnings if frame else [], "key": key}

    def close(self) -> None:
        """End the workers. A request that waits for one is answered at once."""
        self.quick.close()
        self.long.close()

    async def start(self, request: Request) -> Response:
        return JSONResponse(self._start)

    async def question(self, request: Request) -> Response:
        if (question := request.path_params["question"]) not in QUESTIONS:
            raise HTTPException(404)
        return _sent(await run_in_threadpool(self.quick.ask, question, await json_of(request)))

    async def open_file(self, request: Request) -> Response:
        upload = {"format": request.query_params.get("format", "toml"), "content": await body_of(request)}
        return _sent(await run_in_threadpool(self.quick.ask, "open", upload))

    async def worksheet(self, request: Request) -> Response:
        reply = await run_in_threadpool(self.quick.ask, "worksheet", {"seed": request.path_params["seed"]})
        if reply.status != 200:
            return _sent(reply)
        return HTMLResponse(json.loads(reply.text)["page"], headers={"Content-Security-Policy": WORKSHEET_POLICY})

    async def begin_run(self, request: Request) -> Response:
        asked = await json_of(request)
        run = Run()
        self._run.cancelled = True
        self._run = run
        work = run_in_threadpool(self.long.ask, "analyze", asked, run.progress.update, lambda: run.cancelled)
        run.reply = asyncio.create_task(work)
        return JSONResponse({"run": run.name})

    async def run(self, request: Request) -> Response:
        run = self._run
        if request.path_params["name"] != run.name or run.reply is None:
            raise HTTPException(410, "a later analysis took this one's place")
        run.cancelled |= request.method == "DELETE"
        return _sent(run.reply.result()) if run.reply.done() else JSONResponse({"progress": dict(run.progress)}, 202)


def _sent(reply: Reply) -> Response:
    return Response(reply.text, reply.status, media_type="application/json")


def _file_route(path: Path) -> Route:
    content = path.read_bytes()
    address = "/" + path.relative_to(PAGE).as_posix().removesuffix("index.html")

    async def send(request: Request) -> Response:
        return Response(content, media_type=TYPES[path.suffix])

    return Route(address, send)


def make_app(site: Site, port: int) -> Starlette:
    @asynccontextmanager
    async def lifespan(app: Starlette) -> AsyncIterator[None]:
        site.quick.start()
        try:
            yield
        finally:
            site.close()

    async def refused(request: Request, error: Any) -> Response:
        return _sent(refusal(error.status_code, error.detail))

    routes = [
        *(_file_route(path) for path in sorted(PAGE.rglob("*")) if path.suffix in TYPES),
        Route("/exercise/{seed:int}", site.worksheet),
        Route("/api/start", site.start),
        Route("/api/open", site.open_file, methods=["POST"]),
        Route("/api/runs", site.begin_run, methods=["POST"]),
        Route("/api/runs/{name}", site.run, methods=["GET", "DELETE"]),
        Route("/api/{question}", site.question, methods=["POST"]),
    ]
    guard = Middleware(OwnPageOnly, port=port)
    return Starlette(routes=routes, middleware=[guard], lifespan=lifespan, exception_handlers={HTTPException: refused})
