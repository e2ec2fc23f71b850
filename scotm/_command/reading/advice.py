"""Try the remedies of a refusal, and pass on only those with which the files read."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from scotm._command.reading import InputError
from scotm._command.reading.options import Reading

_MOST_STEPS = 5
_LARGE, _REMEDIES_IF_LARGE = 1_000_000, 2  # a trial on so many cells takes seconds


def advised(read: Callable[[Reading], Any], reading: Reading, describe: Callable | None = None) -> Any:
    """`read(reading)`; or its error, with the flags that would work and what each would give."""
    try:
        return read(reading)
    except InputError as error:
        message, remedies = str(error), error.remedies
    is_large = sum(sheet.cells.size for sheet, *_ in reading.cache.values()) > _LARGE
    lines: dict[str, str] = {}
    for remedy in remedies[: _REMEDIES_IF_LARGE if is_large else None]:
        conditions, settings = [remedy.condition], remedy.settings
        while (flags := _spelled(settings, reading)) and len(conditions) <= _MOST_STEPS:
            try:
                given = {name: getattr(reading, name) for name in settings}
                result = read(replace(reading, **_joined(given, settings), notes=[], sources=[]))
                outcome = f"\n    That reads {describe(result)}." if describe else ""
                lines.setdefault(flags, f"\n  If {', and '.join(conditions)}, {flags}{outcome}")
                break
            except InputError as error:  # another fault, whose likeliest remedy may add to this one
                more = next(iter(error.remedies), remedy)
                if any(isinstance(settings.get(name), str | tuple) for name in more.settings):
                    break
                conditions, settings = [*conditions, more.condition], _joined(settings, more.settings)
    raise InputError(message + "".join(lines.values()))


def _joined(first: dict[str, Any], second: dict[str, Any]) -> dict[str, Any]:
    """Lists add up, as on the command line. Any other setting replaces the earlier one."""
    lists = {name: [*first.get(name, ()), *new] for name, new in second.items() if isinstance(new, list)}
    return first | second | lists


def _spelled(settings: dict[str, Any], reading: Reading) -> str:
    """Empty if the settings change nothing, or need an option that the front end lacks."""
    changes = {name: new for name, new in settings.items() if new != getattr(reading, name)}
    added = [reading.spell(name, new) for name, new in changes.items() if new]
    old = [name for name in changes if getattr(reading, name) and isinstance(changes[name], bool | tuple)]
    dropped = "".join(f"leave out {reading.spell(name, True)} and " for name in old)
    return f"{dropped}pass {' '.join(added)}" if added and all(added) else ""
