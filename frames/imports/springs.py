"""What to do about a spring, which has a stiffness but no strength."""

from frames.errors import ModelError


def spring_error(where: str) -> ModelError:
    return ModelError(
        f"{where} has a spring. A spring that never yields only changes the deflections, so at collapse it acts as a "
        "rigid support or joint: make it one. If it can yield, model it as a member with that strength. "
        "If it is only there to steady the elastic analysis, remove it"
    )


def one_way_spring_error(where: str) -> ModelError:
    return ModelError(
        f"{where} has a spring that acts one way only, so it lets go when its force would change sign. Replace it "
        "with a member that is comp_only or tension_only, and pass its strength as np. For a support, run that "
        "member to a new, held node; for a rotation, put it at the end of a lever arm"
    )
