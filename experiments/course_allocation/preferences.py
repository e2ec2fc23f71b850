"""Students' preferences, as courses x students arrays.

A rating runs from 1 (not interested, or no answer) to 8. A rank is 1 for a student's favourite course, and
infinite for one that they do not want.
"""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from baselines.internals import instances

Array = NDArray[np.float64]

FEWEST_WISHES = 5  # so that top-5 means the same for every student


@cache
def read_umass(folder: Path) -> Array:
    """Every respondent's ratings of the sections in the survey's course list."""
    sections = pd.read_excel(folder / "anonymized_courses.xlsx")
    wording = pd.read_csv(folder / "survey_column_mapping.csv", sep="|", index_col="question")["description"]
    # "DEPT 614-01,02" counts as section 1, and so does "DEPT 307".
    asked = wording.str.extract(r"DEPT (\d+)(?:-(\d+))?").dropna(subset=[0]).fillna("1").astype(int)
    question = {(course, section): name for name, course, section in asked.itertuples()}
    listed = zip(sections["Catalog"].astype(int), sections["Section"].astype(int), strict=True)
    answers = pd.read_csv(folder / "survey_data.csv", usecols=list(question.values()))
    return answers[[question[key] for key in listed]].fillna(1).to_numpy(dtype=np.float64).T


def stand_in_ratings(courses: int, students: int, rng: np.random.Generator) -> Array:
    """Invented ratings in place of the survey: mild agreement, heavy ties, and most courses unwanted."""
    liking = 0.5 * rng.normal(size=(courses, 1)) + rng.normal(size=(courses, students))
    wanted = liking >= np.sort(liking, axis=0)[-max(FEWEST_WISHES, courses // 4)]
    return np.where(wanted, np.clip(np.round(2 + 2 * liking), 2, 8), 1)


def sample_ranks(ratings: Array, courses: int, students: int, rng: np.random.Generator) -> Array:
    """Draw courses, then students who want enough of them, and rank their wishes. Ties fall at random."""
    if courses > len(ratings):
        raise ValueError(f"{courses} courses are asked for, and the survey has {len(ratings)}")
    ratings = ratings[np.sort(rng.choice(len(ratings), courses, replace=False))]
    eligible = np.flatnonzero((ratings > 1).sum(axis=0) >= FEWEST_WISHES)
    if students > len(eligible):
        raise ValueError(
            f"{students} students are asked for, and {len(eligible)} want {FEWEST_WISHES} of these courses"
        )
    ratings = ratings[:, rng.choice(eligible, students, replace=False)]
    return np.where(ratings > 1, instances.ranks_of(ratings + rng.random(ratings.shape)), np.inf)


def calibrated_ranks(
    courses: int, students: int, power: float, shift: float, rng: np.random.Generator
) -> Array:
    """A Plackett-Luce model in which the k-th most popular course has the weight `(k + shift) ** -power`."""
    popularity = -power * np.log(rng.permutation(courses)[:, None] + 1 + shift)
    return instances.ranks_of(popularity + rng.gumbel(size=(courses, students)))
