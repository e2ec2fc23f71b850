"""Running times on the prioritised tasks, in seconds. Textbook code is plain NumPy."""

from functools import partial

from experiments.report.facts.sources import SCOTM, measured, one, only, reported, span, two_digits, whole
from experiments.report.results import Results

_seconds = partial(measured, "speed_priority", "seconds")
_papers = partial(reported, "table12", "seconds", h=8)
_compiled_at_512 = partial(measured, "table12", "seconds", n=512)

textbook_at_32 = one(_seconds(method="scotm_textbook", n=32), two_digits)
textbook_kmb_at_32 = one(_seconds(method="kmb_textbook", n=32), two_digits)
textbook_at_128 = one(_seconds(method="scotm_textbook", n=128))
textbook_kmb_at_128 = one(_seconds(method="kmb_textbook", n=128))
reported_at_128 = one(_papers(method=SCOTM, n=128))
reported_kmb_at_128 = one(_papers(method="kmb", n=128))

compiled_at_128 = one(_seconds(method="scotm_printed", n=128), two_digits)
compiled_kmb_at_128 = one(_seconds(method="kmb", n=128), two_digits)
flow_at_128 = one(_seconds(method="exact", n=128), two_digits)

compiled_at_512 = span(_compiled_at_512(method=SCOTM), two_digits)
compiled_kmb_at_512 = one(_compiled_at_512(method="kmb"), two_digits)
compiled_lbf_at_512 = one(_compiled_at_512(method="lbf"), two_digits)


def _lead(results: Results, n: int) -> float:
    """How many times as long KMB takes as Algorithm 1, both in textbook code."""
    kmb, scotm = (only(_seconds(method=name, n=n), results) for name in ("kmb_textbook", "scotm_textbook"))
    return kmb / scotm


def _reported_lead(results: Results) -> float:
    return only(_papers(method="kmb", n=128), results) / only(_papers(method=SCOTM, n=128), results)


def lead_at_128(results: Results) -> str:
    return whole(_lead(results, 128))


def reported_lead_at_128(results: Results) -> str:
    return whole(_reported_lead(results))


def leads_at_128(results: Results) -> bool:
    """On 128 tasks, textbook KMB takes at least twice as long as textbook Algorithm 1."""
    return _lead(results, 128) >= 2


def falls_short(results: Results) -> bool:
    """At the largest size that was timed, the lead over KMB is under half of the paper's on 128 tasks."""
    largest = max(measured("speed_priority", "n", method="kmb_textbook")(results))
    return _lead(results, round(largest)) < _reported_lead(results) / 2


def compiled_kmb_is_faster(results: Results) -> bool:
    """On 128 tasks, compiled KMB is faster than compiled Algorithm 1."""
    kmb, scotm = (only(_seconds(method=name, n=128), results) for name in ("kmb", "scotm_printed"))
    return kmb < scotm
