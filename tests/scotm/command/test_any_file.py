"""An allocation, written as people write it, gives its true answer or exits with 2.

`python -m tests.scotm.command.test_any_file 5000` runs so many examples, and counts the refusals.
"""

import contextlib
import csv
import datetime
import io
import json
import re
import shlex
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import openpyxl
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from scotm._command.cli.main import main

PEOPLE = ["Asha Rao", "Bruno Diaz", "Zoë Ek", "Dev Shah", "Elif Kaya", "Femi Ade", "Gus Lund", "Hana Sato"]
OPTIONS = ["Pottery", "Chess", "Drama", "Töpfern", "Robots", "Film club"]
KEYS = ["person", "option", "value", "seats", "time", "email", "year", "remark", "total", "title", "first"]
LANGUAGES = {
    "English": "Student|Course|Score|Seats|Timestamp|Email|Year|Comments|Total|Autumn term|Choice {}",
    "conference": "reviewer_id|paper_id|bid|max reviews|Submitted at|E-mail|Age|Notes|All|Bids, v2|Pref {}",
    "German": "Schüler|Kurs|Punkte|Plätze|Zeitstempel|Adresse|Jahrgang|Anmerkung|Insgesamt|Herbst|{}. Wahl",
    "French": "Élève|Atelier|Avis|Effectif|Horodateur|Courriel|Année|Remarque|Somme|Automne|Vœu {}",
}


@dataclass
class Truth:
    """`values` has NaN for no value. `spellings` gives the number of a person or an option by any name."""

    values: np.ndarray
    ranked: bool
    seats: list
    conflict: tuple | None
    spellings: tuple

    def costs(self):
        costs = np.nan_to_num(1 - 1 / self.values if self.ranked else -self.values, nan=np.inf)
        if self.conflict:
            costs[self.conflict] = np.inf
        return costs

    def agrees_with(self, found):
        costs, (people, options) = self.costs(), self.spellings
        if not (
            set(found["rows"]["loads"]) <= set(people) and set(found["columns"]["loads"]) <= set(options)
        ):
            return False
        pairs = [(people[pair["row"]], options[pair["column"]]) for pair in found["matches"]]
        by_seat = np.minimum(costs.repeat(self.seats, axis=1), 1e6)
        best = [cost for cost in by_seat[linear_sum_assignment(by_seat)] if cost < 1e6]
        within_seats = all(count <= self.seats[j] for j, count in Counter(j for _, j in pairs).items())
        as_good = len(pairs) == len(best) and np.isclose(sum(costs[pair] for pair in pairs), sum(best))
        return within_seats and as_good and len(found["rows"]["loads"]) == len(costs)


def names(rng, words, count, letter):
    """As the main file spells them, and as the other files do."""
    style = rng.choice(["words", "words", "from 1", "ids", "padded", "coded"])
    numbers = range(1, count + 1) if style == "from 1" else sorted(rng.sample(range(11, 99), count))
    if style == "words":
        return words[:count], [rng.choice([str, str.upper])(word) for word in words[:count]]
    spelling = {"ids": "10{}", "padded": "0{}", "coded": letter + "{}"}.get(style, "{}")
    main_names = [spelling.format(number) for number in numbers]
    return main_names, [name.lstrip("0") for name in main_names]


def extra_columns(rng, said, m):
    """Columns that tell about each person. A year is outside the scale, or its heading is English."""
    start = datetime.datetime(2026, 9, 1, 9, 2, 11)
    columns = {
        said["time"]: [start + datetime.timedelta(seconds=217 * i) for i in range(m)],
        said["email"]: [f"person{i}@example.org" for i in range(m)],
        said["year"]: [rng.randint(1, 4) + 2020 * (said["year"] not in ("Year", "Age")) for _ in range(m)],
        said["remark"]: ["late form", *(rng.choice(["", "", "mornings, if possible"]) for _ in range(m - 1))],
    }
    return {heading: cells for heading, cells in columns.items() if rng.random() < 0.2}


def main_table(rng, said, layout, people, options, values):
    """The header, the lines, and the extra columns."""
    m, extras = len(people), extra_columns(rng, said, len(people))
    cells = [["" if np.isnan(value) else int(value) for value in line] for line in values]
    order, totals = rng.sample(range(len(options)), len(options)), False
    if layout == "list":
        header = [said["person"], said["option"], said["value"]]
        lines = [
            (i, [people[i], options[j], cells[i][j]]) for i in range(m) for j in order if cells[i][j] != ""
        ]
        # Nothing tells numbered options from values, unless the headings are English.
        if rng.random() < 0.2 and (said["value"] in ("Score", "bid") or not options[0].isdecimal()):
            header, lines = [header[2], *header[:2]], [(i, [line[2], *line[:2]]) for i, line in lines]
    elif layout == "choices":
        lists = [[options[j] for j in np.argsort(line) if line[j] > 0] for line in values]
        width, padding = max(map(len, lists)), rng.choice(["", "", "", "-", "0", "none"])
        header = [said["person"], *(said["first"].format(k + 1) for k in range(width))]
        lines = [(i, [people[i], *lists[i], *[padding] * (width - len(lists[i]))]) for i in range(m)]
        if rng.random() < 0.25:
            mark = rng.choice([";", ", "])
            header, lines = (
                [header[0], said["option"]],
                [(i, [people[i], mark.join(lists[i])]) for i in range(m)],
            )
    else:
        question = "{}" if layout == "matrix" else said["value"] + " [{}]"
        header = [said["person"], *(question.format(options[j]) for j in order)]
        lines, totals = (
            [(i, [people[i], *(cells[i][j] for j in order)]) for i in range(m)],
            rng.random() < 0.1,
        )
    if totals and rng.random() < 0.5:
        header, lines = (
            [*header, said["total"]],
            [(i, [*line, int(np.nansum(values[i]))]) for i, line in lines],
        )
    footer = [said["total"], *(int(np.nansum(values[:, j])) for j in order)] if totals else []
    footer += [int(np.nansum(values))] * (len(footer) and len(header) - len(footer))
    rng.shuffle(lines)
    for heading, column in extras.items():
        at = 0 if heading == said["time"] else rng.choice([1, len(header)])
        at += at == 1 and header[0] == said["time"]
        for line, cell in [(header, heading), (footer, ""), *((line, column[i]) for i, line in lines)]:
            line.insert(at, cell)
    return header, [line for _, line in lines] + [footer] * totals, extras


def save(rng, folder, name, header, lines, title):
    above = [[title], []] if header and rng.random() < 0.15 else []
    table = [*above, *[header] * bool(header), *lines]
    if rng.random() < 0.2:
        book = openpyxl.Workbook()
        for line in table:
            book.active.append([int(cell) if re.fullmatch(r"[1-9]\d*", str(cell)) else cell for cell in line])
        book.save(path := folder / f"{name}.xlsx")
    else:
        path, encoding = folder / f"{name}.csv", rng.choice(["utf-8", "utf-8-sig", "cp1252"])
        with path.open("w", newline="", encoding=encoding) as file:
            csv.writer(file, delimiter=rng.choice(",,;\t")).writerows(table)
    return str(path)


def write_allocation(rng, folder):
    """The truth, the command that a user of the manual would type, and what kind of file it is."""
    language, layout = rng.choice(list(LANGUAGES)), rng.choice(["matrix", "grid", "list", "choices"])
    said = dict(zip(KEYS, LANGUAGES[language].split("|"), strict=True))
    m, n, ranked = rng.randint(3, 8), rng.randint(3, 6), layout == "choices" or rng.random() < 0.3
    values = np.full((m, n), np.nan)
    for line in values:
        rated = rng.sample(range(n), rng.randint(2, n))
        line[rated] = range(1, len(rated) + 1) if ranked else [rng.randint(1, 5) for _ in rated]
    (people, other_people), (options, other_options) = names(rng, PEOPLE, m, "S"), names(rng, OPTIONS, n, "P")
    header, lines, extras = main_table(rng, said, layout, people, options, values)
    plain_list = header == [said["person"], said["option"], said["value"]]
    header = [] if plain_list and rng.random() < 0.3 else header
    command = [save(rng, folder, "input", header, lines, said["title"]), "--row-budget", "1"]
    command += ["--layout", "choices"] if layout == "choices" else ["--ranks" if ranked else "--maximize"]

    def side_file(name, headings, lines):
        step = rng.choice([1, -1]) if (headed := rng.random() < 0.8) else 1
        return save(rng, folder, name, headings[::step] * headed, [line[::step] for line in lines], "Limits")

    seats, conflict = [rng.randint(1, 3) for _ in range(n)], None
    if rng.random() < 0.5:
        by_option = rng.sample(list(zip(other_options, seats, strict=True)), n)
        command += ["--col-budget", side_file("seats", [said["option"], said["seats"]], by_option)]
    else:
        seats = seats[:1] * n
        command += ["--col-budget", str(seats[0])]
    if rng.random() < 0.4:
        i, j = conflict = tuple(rng.choice(np.argwhere(values > 0).tolist()))
        pair = [(other_people[i], other_options[j])]
        command += ["--forbid", side_file("conflicts", [said["person"], said["option"]], pair)]
    spellings = [[people, extras.get(said["email"], [])], [options, other_options]]
    numbers = tuple({name: k for names in side for k, name in enumerate(names)} for side in spellings)
    return Truth(values, ranked, seats, conflict, numbers), command, f"{layout}, {language}"


def run(command):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as err:
        code = main(["match", *command, "--json"])
    return code, json.loads(out.getvalue() or "null"), err.getvalue()


def outcome(rng):
    """ "read", or "advised" if some advice gives the truth, or "refused"; and the kind of file."""
    with tempfile.TemporaryDirectory() as folder:
        truth, command, kind = write_allocation(rng, Path(folder))
        code, found, message = run(command)
        shown = [f"{path.name}: {path.read_bytes()[:600]}" for path in Path(folder).glob("*.csv")]
        assert code == 2 or (code == 0 and truth.agrees_with(found)), (command, shown, message, found)
        for flags in re.findall(r"^  If .*?, pass (--.*)$", message, re.MULTILINE):
            again, found, _ = run(command + shlex.split(flags.replace("NUMBER", "1")))
            assert again != 3, (command, shown, flags)
            if again == 0 and truth.agrees_with(found):
                return "advised", kind
        return "refused" if code else "read", kind


def count_outcomes(examples):
    counts = Counter()

    @settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(st.randoms(use_true_random=True))
    def check(rng):
        counts[outcome(rng)] += 1

    check()
    return counts


def test_any_file_gives_the_true_answer_or_exits_with_2():
    counts = count_outcomes(100)
    assert sum(count for (result, _), count in counts.items() if result == "read") > 0.5 * counts.total()


if __name__ == "__main__":
    counts = count_outcomes(int(sys.argv[1]))
    for kind in ["", *sorted({kind for _, kind in counts})]:
        results = Counter(result for result, own in counts.elements() if kind in own)
        shares = (
            f"{result} {results[result] / results.total():.1%}" for result in ("read", "advised", "refused")
        )
        print(f"{kind or 'all'} ({results.total()}):", *shares)
