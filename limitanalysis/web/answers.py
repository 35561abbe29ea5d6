"""From a question's name and its request to the answer, or to an error that points at its culprit."""

import traceback
from collections.abc import Callable
from typing import Any

from pydantic import ValidationError, validate_call

from limitanalysis.errors import SolverError
from limitanalysis.output.json_output import dumps

from . import by_hand, limit_load, models, uncertainty
from .messages import with_culprits
from .replies import Data, Reply, refusal

_FUNCTIONS: dict[str, Callable[..., Data]] = {
    "collapse": limit_load.limit_load,
    "step": limit_load.step,
    "polygon": limit_load.polygon,
    "guess": by_hand.guess,
    "combine": by_hand.combine,
    "balance": by_hand.balance,
    "exercise": by_hand.exercise,
    "worksheet": by_hand.worksheet,
    "analyze": uncertainty.analysis,
    "open": models.open_file,
    "save": models.save,
    "connect": models.connect,
    "examples": models.examples,
}
# A request's keys are the function's arguments, and its annotations check them.
_checked = validate_call(config={"allow_inf_nan": False})
ANSWERS = {name: _checked(function) for name, function in _FUNCTIONS.items()}


def answer(question: str, request: Data, say: Callable[[Data], None]) -> Reply:
    model: Any = request.get("model")
    try:
        data = ANSWERS[question](say, **request) if question == "analyze" else ANSWERS[question](**request)
        data["warnings"] = [with_culprits(warning, model) for warning in data.get("warnings", ())]
        return Reply(200, dumps(data, indent=None))
    except ValidationError as error:
        problem = error.errors()[0]
        return refusal(400, f"the request's {'.'.join(map(str, problem['loc']))}: {problem['msg']}")
    except (ValueError, SolverError) as error:
        return Reply(422, dumps({"error": with_culprits(str(error), model)}))
    except Exception:  # a fault of ours must not end the worker, or the page would wait for a new one
        traceback.print_exc()
        return refusal(500, "limitanalysis failed on this request; the terminal shows where")
