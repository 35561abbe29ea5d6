"""The live page's server, started as a user starts it, and a browser to look at it."""

import http.client
import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import urlsplit

BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


class Server:
    def __init__(self, process):
        self.process, self.address = process, process.stdout.readline().strip()
        self.port = urlsplit(self.address).port

    def send(self, method, path, body=None, headers=None):
        """The response, with its ``text``."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            connection.request(method, path, body, headers or {})
            response = connection.getresponse()
            response.text = response.read().decode()
            return response
        finally:
            connection.close()

    def ask(self, question, **request):
        return json.loads(self.send("POST", f"/api/{question}", json.dumps(request)).text)

    @contextmanager
    def workers_paused(self):
        """No work can end meanwhile. The server must have been started with ``start_new_session``."""
        os.killpg(self.process.pid, signal.SIGSTOP)
        try:
            os.kill(self.process.pid, signal.SIGCONT)
            yield
        finally:
            os.killpg(self.process.pid, signal.SIGCONT)


@contextmanager
def serving(*arguments, **options):
    command = [sys.executable, "-m", "limitanalysis", "serve", *map(str, arguments), "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            yield Server(process)
        finally:
            process.terminate()
