"""Large messages, to and from the parts in which they travel."""

from __future__ import annotations

from typing import Any, Callable, Iterable, Iterator

from fluxo.spelling import Whole

# Far below gRPC's usual limit of 4 MB.
_PART_BYTES = 256 << 10


def merged(parts: Iterable[Whole], whole: Whole) -> Whole:
    for part in parts:
        whole.MergeFrom(part)
    return whole


def join_pieces(items: Any, key: Callable[[Any], object]) -> None:
    """Merges the neighbours in a list that are pieces of one item, which spanned parts."""
    for i in range(len(items) - 1, 0, -1):
        if key(items[i]) == key(items[i - 1]):
            items[i - 1].MergeFrom(items[i])
            del items[i]


def slices(message: Any, *lists: str) -> Iterator[dict[str, list[Any]]]:
    """Yields these lists of a message a part at a time, each under its name."""
    for name in lists:
        part, size = [], 0
        for item in getattr(message, name):
            part.append(item)
            size += item.ByteSize()
            if size >= _PART_BYTES:
                yield {name: part}
                part, size = [], 0
        if part:
            yield {name: part}
