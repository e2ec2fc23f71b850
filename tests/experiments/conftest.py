"""A loopback server with an invented survey, and a copy of the project that downloads from it."""

import hashlib
import io
import os
import shutil
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pandas as pd
import pytest
from omegaconf import OmegaConf

from experiments.harness.files import ROOT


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


@pytest.fixture
def server(survey_files):
    """Serves `files` unless `behaviour` is "down" or "silent", and lists what was asked in `requests`."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            web.requests.append(self.path)
            if web.behaviour == "silent":
                done.wait()
            elif web.behaviour == "down":
                self.send_error(503)
            elif self.path[1:] not in web.files:
                self.send_error(404)
            else:
                self.send_response(200)
                self.end_headers()
                self.wfile.write(web.files[self.path[1:]])

        def log_message(self, *_):
            pass

    done = threading.Event()
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as web:
        web.files, web.requests, web.behaviour = dict(survey_files), [], "up"
        web.sources = {
            name: {
                "url": f"http://127.0.0.1:{web.server_port}/{name}",
                "sha256": [hashlib.sha256(content).hexdigest()],
            }
            for name, content in survey_files.items()
        }
        threading.Thread(target=web.serve_forever, args=(0.01,)).start()
        yield web
        done.set()
        web.shutdown()


class Project:
    """The suite in a folder of its own. The library is not copied, so its compiled kernels are reused."""

    def __init__(self, root, sources):
        self.root = root
        self.env = os.environ | {"PYTHONPATH": f"{root}{os.pathsep}{ROOT}"}
        for folder in ("baselines", "conf", "data", "experiments", "profiles"):
            shutil.copytree(
                ROOT / folder, root / folder, ignore=shutil.ignore_patterns("cache", "__pycache__")
            )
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
            command, cwd=self.root, env=self.env, capture_output=True, text=True, timeout=400
        )
        assert (done.returncode != 0) == fails, done.stdout + done.stderr
        return done.stdout + done.stderr

    def edit(self, name, old, new):
        text = (self.root / name).read_text()
        assert old in text
        (self.root / name).write_text(text.replace(old, new, 1))


@pytest.fixture
def project(tmp_path, server):
    return Project(tmp_path / "a project", server.sources)
