"""What the server sends back."""

import json
from typing import NamedTuple


class Reply(NamedTuple):
    status: int
    text: str


def refusal(status: int, message: str) -> Reply:
    return Reply(status, json.dumps({"error": {"text": message[0].upper() + message[1:] + "."}}))
