"""What the server sends back."""

import json
from typing import Any, NamedTuple

Data = dict[str, Any]  # a JSON object


class Reply(NamedTuple):
    status: int
    text: str


def refusal(status: int, message: str) -> Reply:
    return Reply(status, json.dumps({"error": {"text": message[0].upper() + message[1:] + "."}}))
