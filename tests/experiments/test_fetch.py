import hashlib
import io
import shutil
import ssl
import subprocess
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor

import cv2
import numpy as np
import pytest

from experiments.harness import download, fetch
from tests.experiments.conftest import serving

SURVEY = "survey_data.csv"


@pytest.fixture(autouse=True)
def loopback_sources(monkeypatch, tmp_path, server):
    monkeypatch.setattr(fetch, "CACHE", tmp_path / "cache")
    monkeypatch.setattr(fetch, "manifest", lambda: {"umass": server.sources})
    monkeypatch.setattr(download, "FIRST_PAUSE", 0)


@pytest.fixture
def local_mirror(tmp_path, survey_files):
    (tmp_path / "mirror/umass").mkdir(parents=True)
    for name, content in survey_files.items():
        (tmp_path / "mirror/umass" / name).write_bytes(content)
    return tmp_path / "mirror"


def test_files_are_downloaded_once_and_their_hashes_recorded(server, survey_files):
    first, second = fetch.obtain("umass", "auto"), fetch.obtain("umass", "real")
    assert first == second
    assert first.origin == "real"
    assert first.files == {name: source["sha256"][0] for name, source in server.sources.items()}
    assert [path.read_bytes() for path in fetch.cached("umass")] == list(survey_files.values())
    assert len(server.requests) == 3


def test_only_real_mode_retries_the_network(server, capsys):
    server.behaviour = 403
    assert fetch.obtain("umass", "auto").origin == "generated stand-in"
    assert "stand-in" in capsys.readouterr().err
    with pytest.raises(fetch.DataError, match="403"):
        fetch.obtain("umass", "real")
    server.behaviour = "up"
    fetch.forget_temporary_failures()
    assert fetch.obtain("umass", "auto").origin == "generated stand-in"
    assert len(server.requests) == 2
    assert fetch.obtain("umass", "real").origin == "real"
    assert fetch.obtain("umass", "auto").origin == "real"


def test_a_busy_server_is_asked_again_after_the_pause_that_it_names(server, monkeypatch):
    pauses = []
    monkeypatch.setattr(time, "sleep", pauses.append)
    server.next_behaviours, server.retry_after = [429, "cut", 503], "7"
    assert fetch.obtain("umass", "auto").origin == "real"
    assert pauses == [7, 0, 7]


@pytest.mark.parametrize(
    ("behaviour", "message"), [(429, "answered 429"), ("cut", "broke off or stalled after 10 bytes")]
)
def test_the_next_command_tries_again_after_a_temporary_failure(server, capsys, behaviour, message):
    server.behaviour = behaviour
    assert fetch.obtain("umass", "auto").origin == "generated stand-in"
    said = capsys.readouterr().err
    assert message in said and "sha256" not in said
    server.behaviour = "up"
    assert fetch.obtain("umass", "auto").origin == "generated stand-in"  # One command has one kind of data.
    assert len(server.requests) == download.TRIES
    fetch.forget_temporary_failures()
    assert fetch.obtain("umass", "auto").origin == "real"


def test_a_dropped_connection_a_silence_and_a_stalled_body_are_tried_again(server, monkeypatch):
    monkeypatch.setattr(download, "SILENCE_LIMIT", 0.3)
    server.next_behaviours = ["dropped", "silent", "stalled"]
    assert fetch.obtain("umass", "auto").origin == "real"


def test_no_failure_is_remembered_for_good(server, monkeypatch):
    server.next_behaviours = [404]
    fetch.obtain("umass", "auto")
    later = time.time() + fetch.RECEIPT_LIFE + 1
    monkeypatch.setattr(time, "time", lambda: later)
    fetch.forget_temporary_failures()
    assert fetch.obtain("umass", "auto").origin == "real"


def test_jobs_that_start_together_try_the_network_once(server):
    server.behaviour = 404
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(fetch.obtain, ["umass"] * 4, ["auto"] * 4))
    assert {data.origin for data in found} == {"generated stand-in"}
    assert len(server.requests) == 1


@pytest.mark.parametrize("first", ["gone", "survey_column_mapping.csv"])
def test_a_second_address_serves_when_the_first_has_no_file_or_another(server, first):
    source = server.sources[SURVEY]
    source["url"] = [source["url"].replace(SURVEY, first), source["url"]]
    assert fetch.fetch("umass", SURVEY) == {SURVEY: source["sha256"][0]}


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_certificates_are_checked_against_a_bundle_and_not_the_system(tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    for name in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"):
        monkeypatch.delenv(name, raising=False)
    with serving({"file": b"content"}, context) as web:
        with pytest.raises(download.NetworkError, match="CERTIFICATE_VERIFY_FAILED"):
            download.download(web.sources["file"]["url"])
        monkeypatch.setattr("requests.adapters.DEFAULT_CA_BUNDLE_PATH", str(certificate))  # certifi's
        assert download.download(web.sources["file"]["url"]) == b"content"


def test_a_mirror_is_found_after_the_network_failed(server, local_mirror, monkeypatch):
    server.behaviour = 403
    fetch.obtain("umass", "auto")
    monkeypatch.setenv("SCOTM_DATA_MIRROR", str(local_mirror))
    assert fetch.obtain("umass", "auto").origin == "real"
    assert len(server.requests) == 1


def test_generated_data_never_asks(server):
    assert fetch.obtain("umass", "generated").origin == "generated stand-in"
    assert fetch.obtain("contested", "real").origin == "generated"
    assert server.requests == []


def test_a_wrong_download_is_not_kept(server):
    server.files[SURVEY] = b"<html>Please sign in</html>"
    with pytest.raises(fetch.DataError, match="sha256"):
        fetch.obtain("umass", "real")
    assert not (fetch.CACHE / "umass" / SURVEY).exists()
    assert fetch.obtain("umass", "auto").origin == "generated stand-in"


def packed(pictures, folder="", **others):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for view in reversed(range(len(pictures))):
            archive.writestr(f"{folder}obj1__{view}.png", cv2.imencode(".png", pictures[view])[1].tobytes())
        for name, text in others.items():
            archive.writestr(name, text)
    return content.getvalue()


def test_a_zip_is_known_by_its_pixels_whatever_the_packing(server):
    pictures = np.random.default_rng(0).integers(0, 256, (12, 5, 5), np.uint8)  # view 10 comes after view 9
    server.sources[SURVEY]["pixels_sha256"] = hashlib.sha256(pictures.tobytes()).hexdigest()
    good = packed(pictures, "coil-20/", **{"README": "text", "__MACOSX/._obj1__0.png": "attributes"})
    retouched = pictures.copy()
    retouched[3, 2, 2] ^= 1
    for bad in (packed(retouched), packed(pictures[:-1]), packed(pictures, **{"x.png": ""}), good[:-40], b""):
        server.files[SURVEY] = bad
        with pytest.raises(download.NetworkError, match="nor the pixels"):
            fetch.fetch("umass", SURVEY)
    server.files[SURVEY] = good
    assert fetch.fetch("umass", SURVEY) == {SURVEY: hashlib.sha256(good).hexdigest()}
    assert (fetch.CACHE / "umass" / SURVEY).read_bytes() == good


def test_a_pinned_archive_is_accepted_and_other_pixels_are_reported(server, capsys):
    pictures = np.zeros((2, 5, 5), np.uint8)
    ours, repacked, official = packed(pictures), packed(pictures, "folder/"), packed(pictures + 1)
    server.sources[SURVEY]["pixels_sha256"] = hashlib.sha256(pictures.tobytes()).hexdigest()
    server.sources[SURVEY]["sha256"] = [hashlib.sha256(archive).hexdigest() for archive in (ours, official)]
    found = []
    for archive in (ours, repacked, official):
        server.files[SURVEY] = archive
        shutil.rmtree(fetch.CACHE, ignore_errors=True)
        found.append(fetch.obtain("umass", "real"))
        assert ("pixels differ" in capsys.readouterr().err) == (len(found) == 3)
    assert [fetch.same_data(found[0], data) for data in found] == [True, True, False]


@pytest.mark.parametrize(
    ("behaviour", "limit", "value", "message"),
    [
        ("silent", "SILENCE_LIMIT", 0.05, "stalled after 0 bytes"),
        ("up", "DOWNLOAD_LIMIT", -1, "not done after"),
    ],
)
def test_a_download_times_out(server, monkeypatch, behaviour, limit, value, message):
    server.behaviour = behaviour
    monkeypatch.setattr(download, limit, value)
    with pytest.raises(fetch.DataError, match=message):
        fetch.obtain("umass", "real")


def test_a_broken_mirror_is_an_error_and_not_a_stand_in(local_mirror, monkeypatch):
    (local_mirror / "umass" / SURVEY).write_text("cut short")
    for folder, message in [(local_mirror, "Replace or delete"), (local_mirror / "typo", "not a folder")]:
        monkeypatch.setenv("SCOTM_DATA_MIRROR", str(folder))
        with pytest.raises(fetch.DataError, match=message):
            fetch.obtain("umass", "auto")


def test_tests_reach_no_host_but_127_0_0_1(server):
    source = server.sources[SURVEY]
    source["url"] = source["url"].replace("127.0.0.1", "localhost")  # our own server, by another name
    with pytest.raises(fetch.DataError, match="refused"):
        fetch.fetch("umass", SURVEY)
    assert server.requests == []
