"""Dictionaries as messages, with the short spellings that Fluxo's files allow."""

from __future__ import annotations

import re
from typing import Any, Mapping, TypeVar

from google.protobuf import json_format
from google.protobuf.message import Message

from fluxo.connection import FluxoError

Whole = TypeVar("Whole", bound=Message)

_AMOUNT = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d\s.,]*)\s*")
# Each unit is a fraction, so that 10k is exactly 0.01. Rates become Mbit/s.
_PREFIXES = {"": (1, 1e6), "k": (1, 1e3), "m": (1, 1), "g": (1e3, 1), "t": (1e6, 1)}
_BITS = {"bps", "b/s", "bit/s", "bits/s", "bit", "bits", "bitps", "bitpersec"}
_DELAYS = {
    **dict.fromkeys(("ms", "msec"), (1.0, 1.0)),
    **dict.fromkeys(("s", "sec"), (1e3, 1.0)),
    **dict.fromkeys(("us", "usec", "\u00b5s", "\u03bcs"), (1.0, 1e3)),
}
# In a policy's update, None would otherwise mean "unchanged".
_LIFTS: dict[str, dict[str, int]] = {
    "utilization_ceiling": {"no_utilization_ceiling": True},
    "congestion_ceiling": {"no_congestion_ceiling": True},
    "failure_ceiling": {"no_failure_ceiling": True},
    "survive": {"no_survive": True},
    "max_moves": {"unlimited_moves": True},
    "max_steered": {"unlimited_steered": True},
    "max_segments": {"max_segments": 0},
}


def _rate_unit(name: str) -> tuple[float, float] | None:
    prefix = name[0].lower() if name[0].lower() in _PREFIXES else ""
    times, over = _PREFIXES[prefix]
    rest = name[len(prefix) :]
    if rest in ("Bps", "B/s") or rest.lower() in ("byte/s", "bytes/s"):
        return 8 * times, over
    if rest.lower() in _BITS or (prefix and rest in ("", "b", "E", "bE")):
        return times, over
    return None


def _amount(field: str, text: str) -> float | str:
    """What has no unit is left to Protobuf."""
    found = _AMOUNT.fullmatch(text)
    if not found or not found[2]:
        return text
    delay = field.endswith("delay_ms")
    unit = _DELAYS.get(found[2].lower()) if delay else _rate_unit(found[2])
    if unit is None:
        hint = "ms, us or s" if delay else "10G, 400 Mbps or 5 MB/s"
        raise FluxoError(
            "INVALID_ARGUMENT", f"{field} has the unknown unit {found[2]!r}; write {hint}"
        )
    return float(found[1]) * unit[0] / unit[1]


def _choice(field: Any, text: str) -> str:
    """PROTECTION_RISK_GROUP may also be written risk-group."""
    names = [value.name for value in field.enum_type.values]
    prefix = names[0][: names[0].rfind("_") + 1]
    for name in (text, prefix + re.sub("[- ]", "_", text.upper())):
        if name in names:
            return name
    choices = ", ".join(name[len(prefix) :].lower().replace("_", "-") for name in names[1:])
    raise FluxoError("INVALID_ARGUMENT", f"{field.name} must be one of {choices}, not {text!r}")


def _value_in_full(field: Any, value: Any) -> Any:
    if isinstance(value, (list, tuple)):
        return [_value_in_full(field, item) for item in value]
    if isinstance(value, Mapping) and field.message_type:
        return _in_full(field.message_type, value)
    if isinstance(value, str) and field.enum_type:
        return _choice(field, value)
    if isinstance(value, str) and field.name.endswith(("capacity", "volume", "delay_ms")):
        return _amount(field.name, value)
    return value


def _in_full(kind: Any, fields: Mapping[str, Any]) -> dict[str, Any]:
    if kind.GetOptions().map_entry:
        return dict(fields)
    spelt: dict[str, Any] = {}
    for name, value in fields.items():
        field = kind.fields_by_name.get(name) or kind.fields_by_camelcase_name.get(name)
        lift = _LIFTS.get(field.name) if field and kind.name == "PolicyUpdate" else None
        if lift and value in (None, "none", "unlimited", [], ()):
            spelt.update(lift)
        elif name == "survive" and isinstance(value, str):
            spelt[name] = _value_in_full(field, [value])
        else:
            spelt[name] = _value_in_full(field, value) if field else value
    return spelt


def as_message(value: Whole | Mapping[str, Any], kind: type[Whole]) -> Whole:
    """Takes a message as it is, and a dictionary as its JSON form."""
    if not isinstance(value, Mapping):
        return value
    try:
        return json_format.ParseDict(_in_full(kind.DESCRIPTOR, value), kind())
    except json_format.ParseError as error:
        raise FluxoError("INVALID_ARGUMENT", str(error)) from None
