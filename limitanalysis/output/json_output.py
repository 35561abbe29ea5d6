"""Strict JSON: whatever is not finite becomes null."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np


def dumps(data: Any, indent: int | None = 1) -> str:
    return json.dumps(_strict(data), allow_nan=False, indent=indent)


def _strict(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _strict(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return _strict(value.tolist())
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
