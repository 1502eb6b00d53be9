"""State-space objects, such as python-control's, as keys of an instance."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol, runtime_checkable

from .errors import Error


@runtime_checkable
class StateSpace(Protocol):
    """Its dt is 0 in continuous time, positive or True in discrete time, and None if unstated."""

    @property
    def A(self) -> Any: ...
    @property
    def B(self) -> Any: ...
    @property
    def dt(self) -> Any: ...


def expand_models(
    model: StateSpace | Sequence[StateSpace] | None, keys: Mapping[str, object]
) -> dict[str, object]:
    """The keys, with the model and any state-space objects among `systems` spelled out."""
    expanded = {key: value for key, value in keys.items() if value is not None}
    if isinstance(model, StateSpace):
        _add(expanded, A=model.A, B=model.B)
    elif isinstance(model, list | tuple):
        _add(expanded, systems=model)
    elif model is not None:
        raise Error(
            f"the model must be a StateSpace or a list of them, not {type(model).__name__}; "
            "give matrices as A=... and B=..., and read a file with drlqr.load"
        )
    members = expanded.get("systems")
    if isinstance(members, list | tuple):
        expanded["systems"] = [_as_member(member) for member in members]
    models = [model, *members] if isinstance(members, list | tuple) else [model]
    _settle_time(expanded, {each.dt for each in models if isinstance(each, StateSpace)} - {None})
    return expanded


def _add(keys: dict[str, object], **more: object) -> None:
    for key, value in more.items():
        if key in keys:
            raise Error(f"{key} is given both by the model and as a keyword")
        keys[key] = value


def _as_member(member: object) -> object:
    match member:
        case StateSpace():
            return {"A": member.A, "B": member.B}
        case tuple((a, b)):
            return {"A": a, "B": b}
    return member


def _settle_time(keys: dict[str, object], periods: set[float]) -> None:
    if not periods:
        return
    if 0 in periods and len(periods) > 1:
        raise Error("the models mix continuous and discrete time")
    stated = {period for period in periods if period is not True}
    if len(stated) > 1:
        raise Error(f"the models have different sampling periods: {sorted(stated)}")
    time = "continuous" if 0 in periods else "discrete"
    if not str(keys.setdefault("time", time)).lower().startswith(time):
        raise Error(f"time is {keys['time']!r}, but the model's dt says that it is {time}")
    if time == "discrete" and isinstance(dt := keys.get("dt"), float | int) and dt in stated:
        del keys["dt"]  # it only repeats the model's
