"""One function for each command of the program."""

from collections.abc import Callable, Sequence
from typing import TypeVar, Unpack

from . import options
from ._keywords import describe_keywords
from ._running import run
from .instance import Instance
from .options import FilePath
from .result import Result

Plant = Instance | FilePath
_Function = TypeVar("_Function", bound=Callable[..., Result])


def _with_help(function: _Function) -> _Function:
    """Adds the program's own help on each option to the docstring."""
    lines = [f"{name}: {words}" for name, words in describe_keywords(function.__name__).items()]
    lines.append("progress: a function that is called with each stage and the fraction done")
    function.__doc__ = "\n    ".join([f"{function.__doc__}\n\nKeywords:", *lines])
    return function


@_with_help
def audit(instance: Plant, **keywords: Unpack[options.Audit]) -> Result:
    """Says whether Theorem 2 applies, whether its bounds are right, and what it prescribes."""
    return run("audit", [instance], keywords)


@_with_help
def tables(*instances: Plant | Sequence[Plant], **keywords: Unpack[options.Tables]) -> Result:
    """Audits instances, given one by one or as a list, and writes LaTeX tables of them."""
    groups = [group if isinstance(group, list | tuple) else [group] for group in instances]
    return run("tables", [instance for group in groups for instance in group], keywords)


@_with_help
def sweep(instance: Plant, **keywords: Unpack[options.Sweep]) -> Result:
    """Audits at each of several values, or finds the width at which each hypothesis fails."""
    return run("sweep", [instance], keywords)


@_with_help
def prescribe(instance: Plant, **keywords: Unpack[options.Prescribe]) -> Result:
    """Gives the step size, step count and batch size to run."""
    return run("prescribe", [instance], keywords)


@_with_help
def train(instance: Plant, **keywords: Unpack[options.Train]) -> Result:
    """Runs minibatch SGD or a baseline, over many trials."""
    return run("train", [instance], keywords)


@_with_help
def design(instance: Plant, **keywords: Unpack[options.Design]) -> Result:
    """Finds the best gain that it can, K, and proves what certify would of it."""
    return run("design", [instance], keywords)


@_with_help
def certify(instance: Plant, **keywords: Unpack[options.Certify]) -> Result:
    """Proves the stability, cost, curvature and optimality of one gain."""
    return run("certify", [instance], keywords)


@_with_help
def recheck(certificate: FilePath, **keywords: Unpack[options.Recheck]) -> Result:
    """Checks a saved certificate. The result's `passed` says whether it was accepted."""
    return run("recheck", [certificate], keywords)


@_with_help
def claims(**keywords: Unpack[options.Claims]) -> Result:
    """Proves or refutes the paper's claims, or your own formula for a bound."""
    return run("claims", [], keywords)


@_with_help
def reproduce(**keywords: Unpack[options.Reproduce]) -> Result:
    """Redraws the paper's Figure 1 and tests its empirical claims."""
    return run("reproduce", [], keywords)


@_with_help
def show(instance: Plant, **keywords: Unpack[options.Show]) -> Result:
    """Gives an instance as it was understood, with its nominal discrete system."""
    return run("show", [instance], keywords)


@_with_help
def init(name: FilePath, **keywords: Unpack[options.Common]) -> Result:
    """Writes a commented starter instance, NAME.yaml."""
    return run("init", [name], keywords)
