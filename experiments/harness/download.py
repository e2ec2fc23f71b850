"""Get the bytes at an address, with certifi's root certificates, and try again when a server is busy."""

import time
from http import HTTPStatus

import requests
import tenacity
from urllib3 import Retry
from urllib3.exceptions import HTTPError, InvalidHeader, ProtocolError

SILENCE_LIMIT = 15.0  # seconds without a byte
DOWNLOAD_LIMIT = 600.0  # seconds for one try
TRIES = 4
FIRST_PAUSE, LONGEST_PAUSE = 1.0, 60.0  # seconds; the pause doubles, unless the server names one
_BUSY = {408, 429, 500, 502, 503, 504}


class NetworkError(RuntimeError):
    """An address gave no file."""


class TemporaryError(NetworkError):
    """The server is there, but was busy or broke off. It may have asked for a `pause`, in seconds."""

    def __init__(self, message: str, pause: float | None = None) -> None:
        super().__init__(message)
        self.pause = pause


def download(url: str) -> bytes:
    retrying = tenacity.Retrying(
        retry=tenacity.retry_if_exception_type(TemporaryError),
        stop=tenacity.stop_after_attempt(TRIES),
        wait=_pause,
        reraise=True,
    )
    return retrying(_try_once, url)


def _pause(state: tenacity.RetryCallState) -> float:
    asked = getattr(state.outcome and state.outcome.exception(), "pause", None)
    doubled = FIRST_PAUSE * 2 ** (state.attempt_number - 1)
    return min(doubled if asked is None else asked, LONGEST_PAUSE)


def _try_once(url: str) -> bytes:
    deadline, content = time.monotonic() + DOWNLOAD_LIMIT, bytearray()
    try:
        with requests.get(url, timeout=SILENCE_LIMIT, stream=True) as response:
            _check_status(response)
            while chunk := response.raw.read1(1 << 16, decode_content=True):
                content += chunk
                if time.monotonic() > deadline:
                    raise NetworkError(f"not done after {DOWNLOAD_LIMIT:g} s")
    except ProtocolError:
        raise TemporaryError(f"the reply was cut short after {len(content):,} bytes") from None
    except requests.exceptions.SSLError as error:
        raise NetworkError(f"{error}. Behind a proxy, name its certificate in REQUESTS_CA_BUNDLE") from None
    except (OSError, HTTPError) as error:
        raise NetworkError(str(error)) from None
    return bytes(content)


def _check_status(response: requests.Response) -> None:
    answer = f"the server answered {response.status_code} {response.reason}"
    if response.status_code in _BUSY:
        try:
            pause = Retry().get_retry_after(response.raw)
        except InvalidHeader:
            pause = None
        raise TemporaryError(answer, pause)
    if response.status_code != HTTPStatus.OK:
        raise NetworkError(answer)
