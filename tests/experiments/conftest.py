"""A loopback server with an invented survey, and a copy of the project that downloads from it."""

import hashlib
import io
import os
import runpy
import shutil
import subprocess
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pandas as pd
import pytest
from omegaconf import OmegaConf
from pypdfium2 import PdfDocument

from experiments import ROOT
from experiments.harness import fetch, garbage

garbage.collect_less_often()


def pdf_text(path):
    """The words of a PDF file, with one space between any two."""
    with PdfDocument(path) as document:
        return " ".join(word for page in document for word in page.get_textpage().get_text_bounded().split())


@pytest.fixture(scope="session")
def survey_files():
    """Eight sections and sixty respondents, in the formats of the UMass files."""
    workbook = io.BytesIO()
    pd.DataFrame({"Catalog": range(101, 109), "Section": 1}).to_excel(workbook, index=False)
    questions = [f"7_{number}" for number in range(8)]
    mapping = [f"{name}|DEPT {101 + number}-01 &nbsp;" for number, name in enumerate(questions)]
    ratings = pd.DataFrame(np.random.default_rng(0).integers(1, 9, (60, 8)), columns=questions)
    return {
        "anonymized_courses.xlsx": workbook.getvalue(),
        "survey_column_mapping.csv": "\n".join(["question|description", *mapping]).encode(),
        "survey_data.csv": ratings.to_csv(index=False).encode(),
    }


@contextmanager
def serving(files, context=None):
    """Serves `files` and lists what was asked in `requests`. With an SSL `context`, it speaks HTTPS.

    Each request takes the first of `next_behaviours`, or else `behaviour`: a status, "up", "dropped" or
    "silent" before the headers, or "cut" or "stalled" in the body.
    """

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            web.requests.append(self.path)
            behaviour = web.next_behaviours.pop(0) if web.next_behaviours else web.behaviour
            content = web.files.get(self.path[1:])
            if behaviour == "silent":
                done.wait()
            elif behaviour == "dropped":
                return
            elif isinstance(behaviour, int):
                self.send_response(behaviour)
                self.send_header("Retry-After", web.retry_after)
                self.end_headers()
            elif content is None:
                self.send_error(404)
            else:
                self.send_response(200)
                self.send_header("Content-Length", str(len(content)))
                self.end_headers()
                self.wfile.write(content[:10] if behaviour in ("cut", "stalled") else content)
                if behaviour == "stalled":
                    done.wait()

        def log_message(self, *_):
            pass

    done = threading.Event()
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as web:
        web.files, web.requests, web.behaviour = dict(files), [], "up"
        web.next_behaviours, web.retry_after = [], "0"
        if context:
            web.socket = context.wrap_socket(web.socket, server_side=True)
        web.sources = {
            name: {
                "url": f"{'https' if context else 'http'}://127.0.0.1:{web.server_port}/{name}",
                "sha256": [hashlib.sha256(content).hexdigest()],
            }
            for name, content in files.items()
        }
        threading.Thread(target=web.serve_forever, args=(0.01,)).start()
        try:
            yield web
        finally:
            done.set()
            web.shutdown()


@pytest.fixture
def server(survey_files):
    with serving(survey_files) as web:
        yield web


@pytest.fixture
def command(tmp_path, monkeypatch):
    """`python -m experiments` within this process and an empty folder. Gives the exit code or the error."""

    def call(*arguments, module="experiments"):
        quiet = ["hydra/job_logging=none", "hydra/hydra_logging=none"] * (module == "experiments")
        monkeypatch.setattr(sys, "argv", [module, *map(str, arguments), *quiet])
        try:
            runpy.run_module(module, run_name="__main__")
        except SystemExit as end:
            return end.code or 0
        return 0

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HYDRA_FULL_ERROR", "0")  # restored afterwards
    monkeypatch.setattr(fetch, "CACHE", tmp_path / "cache")
    return call


class Project:
    """The suite in a folder of its own. The library is not copied, so its compiled kernels are reused."""

    def __init__(self, root, sources):
        self.root = root
        self.env = os.environ | {"PYTHONPATH": f"{root}{os.pathsep}{ROOT}"}
        self.env.pop("SCOTM_DATA_MIRROR", None)
        for folder in ("baselines", "conf", "data", "experiments", "profiles"):
            shutil.copytree(ROOT / folder, root / folder, ignore=shutil.ignore_patterns("cache"))
        shutil.copy(ROOT / "Snakefile", root)
        manifest = OmegaConf.load(ROOT / "data/sources.yaml")
        for dataset in manifest.values():
            for name, source in dataset.items():
                source.url = sources["survey_data.csv"]["url"].replace("survey_data.csv", name)
        for name, source in sources.items():
            manifest.umass[name].sha256 += source["sha256"]
        OmegaConf.save(manifest, root / "data/sources.yaml")

    def run(self, module, *arguments, fails=False):
        """What `python -m module arguments` prints."""
        command = [sys.executable, "-m", module, *arguments]
        done = subprocess.run(
            command, cwd=self.root, env=self.env, capture_output=True, text=True, timeout=900
        )
        assert (done.returncode != 0) == fails, done.stdout[-2000:] + done.stderr[-4000:]
        return done.stdout + done.stderr

    def edit(self, name, old, new):
        text = (self.root / name).read_text()
        assert old in text
        (self.root / name).write_text(text.replace(old, new, 1))


@pytest.fixture
def project(tmp_path, server):
    return Project(tmp_path / "a project", server.sources)
