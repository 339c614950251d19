"""Turns keyword arguments into the JSON that the engine reads as flags, and states into arrays."""

import json
import math
import numbers
import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from difflib import get_close_matches
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._frames import are_default_labels, columns_of, hide_temp_path, is_frame, temporary_csv
from ._networks import network_argument, place_argument
from ._types import FigureKeys
from ._warnings import warn

# Of a function's tables: their dictionary, their list, one of them, its rows, and a row.
MAX_DEPTH = 6
NAME_LISTS = ("show", "phase_plane")
TABLE_KEYS = ("payoffs", "column_payoffs", "scores", "mutation_kernel", "network", "place")
CHUNK_LENGTH = 20_000
# The keys that each study declares, and those of all studies.
OPTIONS = _native.options()
ALL_OPTIONS = frozenset().union(*OPTIONS.values())


def refuse_unknown(keys: Iterable[str], known: Collection[str], caller: str) -> None:
    for key in keys:
        if key not in known:
            close = get_close_matches(key, known, n=1)
            hint = f"Did you mean {close[0]}?" if close else f"Valid: {', '.join(sorted(known))}"
            if len(key) == 1 or key == "set":
                hint = "A game's parameters go in parameters={...}"
            raise TypeError(f"{caller}() takes no argument {key}. {hint}")


def has_names(value: Any) -> bool:
    """Whether it is a dictionary, or a pandas series, whose keys are names."""
    return hasattr(value, "items") and all(isinstance(name, str) for name, _ in value.items())


def _to_array(value: Any) -> NDArray[Any]:
    """A masked entry becomes NaN."""
    if np.ma.is_masked(value):
        value = np.ma.filled(value.astype(float), np.nan)
    return np.asarray(value)


def jsonable(key: str, value: Any, depth: int = 0) -> Any:
    """`value` as lists, dictionaries, text and finite numbers."""
    if isinstance(value, str | bool) or value is None:
        return value
    if isinstance(value, numbers.Integral):
        return int(value) if abs(int(value)) < 2**64 else jsonable(key, _saturating_float(value))
    if isinstance(value, numbers.Real):
        # The engine names what is wrong with the others.
        return float(value) if math.isfinite(value) else str(float(value))
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if depth == MAX_DEPTH:
        raise ValueError(f"{key}: is nested too deeply")
    if has_names(value):
        return {name: jsonable(key, item, depth + 1) for name, item in value.items()}
    if isinstance(value, Mapping):
        raise TypeError(f"{key}: its keys must be names")
    if hasattr(value, "__array__"):
        array = _to_array(value)
        fits_json = (
            array.dtype.kind in "iuf" and array.itemsize <= 8 and array.ndim < MAX_DEPTH - depth
        )
        if fits_json and np.isfinite(array).all():
            return array.tolist()
        if array.dtype.kind in "iuf":
            array = array.astype(float)
        return jsonable(key, array.tolist(), depth + (array.ndim == 0))
    if isinstance(value, list | tuple | range):
        return [jsonable(key, item, depth + 1) for item in value]
    raise TypeError(f"{key}: cannot be or hold a {type(value).__name__}")


def _saturating_float(count: Any) -> float:
    return float(count) if abs(count) < 1e308 else math.inf if count > 0 else -math.inf


def _range_as_text(key: str, along: Any) -> Any:
    if not isinstance(along, dict):
        return along
    if len(along) != 1:
        raise ValueError(key + ': must name one setting, such as {"P": (0.05, 0.95)}')
    [(name, ends)] = along.items()
    return f"{name}={':'.join(map(str, ends)) if isinstance(ends, list) else ends}"


def _ranges_by_name(vary: Any) -> Any:
    texts = [vary] if isinstance(vary, str) else vary
    if not isinstance(texts, list) or not all(isinstance(t, str) and "=" in t for t in texts):
        return vary
    ranges = {name.strip(): values for name, values in (text.split("=", 1) for text in texts)}
    if len(ranges) < len(texts):
        raise ValueError("vary: a setting is varied twice, but may have only one range")
    return ranges


def _dump_in_chunks(value: Any) -> str:
    """One `json.dumps` of a large table would keep Ctrl-C and other threads waiting."""
    if isinstance(value, dict):
        return f"{{{','.join(f'{json.dumps(k)}:{_dump_in_chunks(v)}' for k, v in value.items())}}}"
    if not isinstance(value, list) or not value:
        return json.dumps(value)
    if isinstance(value[0], list):
        return f"[{','.join(map(_dump_in_chunks, value))}]"
    starts = range(0, len(value), CHUNK_LENGTH)
    chunks = (json.dumps(value[at : at + CHUNK_LENGTH])[1:-1] for at in starts)
    return f"[{','.join(chunks)}]"


def _warn_of_tuples(vary: Any) -> None:
    for name, values in vary.items() if isinstance(vary, Mapping) else ():
        if isinstance(values, tuple) and [type(x) for x in values[1:]] == [float, int]:
            text = ":".join(map(str, values))
            warn([f'vary["{name}"]={values}: these are three values. A range is written "{text}"'])


@contextmanager
def encoded(keys: Mapping[str, Any]) -> Iterator[str]:
    """The keys that are not None. A data frame goes by a file, to be read as any table is."""
    with ExitStack() as stack:
        given = {}
        _warn_of_tuples(keys.get("vary"))
        # New formulas take the place of a file's game, so they come before their parameters.
        for key in sorted(keys, key=lambda key: key not in ("formulas", "populations")):
            value = keys[key]
            if key in TABLE_KEYS and is_frame(value):
                value = stack.enter_context(temporary_csv(value, keeps_index_name=key == "scores"))
            elif key == "network":
                value = network_argument(value)
            elif key == "place":
                value = stack.enter_context(place_argument(value))
            if value is not None:
                given[key] = jsonable(key, value)
                if key in ("along", "across"):
                    given[key] = _range_as_text(key, given[key])
                elif key == "vary":
                    given[key] = _ranges_by_name(given[key])
        try:
            yield _dump_in_chunks(given)
        except ValueError as error:
            if (message := hide_temp_path(str(error))) != str(error):
                error.args = (message,)
            raise


def figure_choices(keys: Mapping[str, Any], caller: str) -> str:
    refuse_unknown(keys, FigureKeys.__annotations__, caller)
    choices = {key: jsonable(key, value) for key, value in keys.items() if value is not None}
    if isinstance(choices.get("show"), str):
        choices["show"] = [choices["show"]]
    if isinstance(choices.get("phase_plane"), str):
        choices["phase_plane"] = [name.strip() for name in choices["phase_plane"].split(",")]
    for key, value in choices.items():
        kind = bool if FigureKeys.__annotations__[key] is bool else str
        items = value if key in NAME_LISTS and isinstance(value, list) else [value]
        if not all(isinstance(item, kind) for item in items):
            raise TypeError(f"{key}={value!r}: must be {'text' if kind is str else 'a bool'}")
    return json.dumps(choices)


def _stack_columns(columns: list[tuple[Any, Any]], names: list[str]) -> Any:
    """The columns of a frame as an array: by their names, if they have any."""
    labels = [label for label, _ in columns]
    has_text_labels = any(isinstance(label, str) for label in labels)
    if has_text_labels and (labels == names or not are_default_labels(labels)):
        if missing := [name for name in names if name not in labels]:
            raise ValueError(f"states: has no column {missing[0]}")
        columns = [column for name in names for column in columns if column[0] == name]
    return np.array([np.asarray(column) for _, column in columns]).T


def to_weights(states: Any, names: list[str]) -> NDArray[np.float64]:
    if is_frame(states):
        states = _stack_columns(columns_of(states), names)
    elif isinstance(states, list | tuple) and any(map(has_names, states)):
        raise TypeError("states: rows with names must come as a data frame")
    try:
        array = _to_array(states)
        casting: Any = "unsafe" if array.dtype == object else "same_kind"
        weights = array.astype(float, casting=casting, copy=False)
    except (TypeError, ValueError):
        raise TypeError("states: must be rows of numbers, all of one length") from None
    if weights.ndim != 2 or weights.shape[1] != len(names):
        needed = f"one weight for each of {names[0]} to {names[-1]}"
        raise ValueError(f"states: has the shape {weights.shape}, but each row needs {needed}")
    return np.require(weights, np.float64, ["C_CONTIGUOUS", "ALIGNED"]).reshape(-1)
