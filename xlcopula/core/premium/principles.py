"""The five classical premium principles: the expected claim plus a loading."""

from collections.abc import Callable
from dataclasses import dataclass

from xlcopula.core.errors import InputError
from xlcopula.core.margins import Margin


@dataclass(frozen=True)
class Principle:
    #: What a and b mean, for those that the principle takes.
    parameters: dict[str, str]
    #: From the claim's standard deviation, a and b.
    loading: Callable[[float, float, float], float]


_ON_SD = "the loading on the standard deviation"
_ON_VARIANCE = "the loading on the variance"

PRINCIPLES = {
    "pure": Principle({}, lambda sd, a, b: 0.0),
    "sd": Principle({"a": _ON_SD}, lambda sd, a, b: a * sd),
    "variance": Principle({"a": _ON_VARIANCE}, lambda sd, a, b: a * sd**2),
    "compromise": Principle({"a": _ON_SD, "b": _ON_VARIANCE}, lambda sd, a, b: a * sd + b * sd**2),
    "covariance": Principle(
        {
            "a": "the loading on the covariance",
            "b": "the claim's covariance with the rest of the book",
        },
        lambda sd, a, b: a * (sd**2 + b),
    ),
}


def premium_by_principle(claim: Margin, name: str, a: float | None, b: float | None) -> float:
    principle = PRINCIPLES[name]
    for parameter, value in (("a", a), ("b", b)):
        meaning = principle.parameters.get(parameter)
        if meaning and value is None:
            raise InputError(f"it is missing, but the {name} principle needs {meaning}", parameter)
        if not meaning and value:
            reason = f"it is {value:.15g}, but the {name} principle has no use for it; leave it out"
            raise InputError(reason, parameter)
    if name == "compromise" and b is not None and b < 0:
        raise InputError(f"{b:.15g} is not at least 0, as {_ON_VARIANCE} must be", "b")
    mean = claim.finite_mean()
    sd = claim.finite_sd() if principle.parameters else 0.0
    return mean + principle.loading(sd, a or 0.0, b or 0.0)
