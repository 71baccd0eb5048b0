"""Make frozen dataclasses quickly. Their own constructor pays a call for every field."""

from collections.abc import Callable
from dataclasses import field, fields, make_dataclass
from typing import Any, ParamSpec, TypeVar, cast

P = ParamSpec("P")
T = TypeVar("T")


def maker(frozen: Callable[P, T]) -> Callable[P, T]:
    """A constructor for a frozen dataclass with slots and no `__post_init__`.

    It fills a twin that is not frozen, which then takes on the frozen class.
    """

    def freeze(twin: Any) -> None:
        twin.__class__ = frozen

    own = [(one.name, one.type, field(default=one.default)) for one in fields(cast(Any, frozen))]
    return make_dataclass("Twin", own, namespace={"__post_init__": freeze}, slots=True)
