"""Get the bytes at an address, with certifi's root certificates, and try again while the server is there."""

import time
from http import HTTPStatus

import requests
import tenacity
from urllib3.exceptions import HTTPError, ProtocolError, ReadTimeoutError

from experiments.config import DataError

SILENCE_LIMIT = 15.0  # seconds without a byte
DOWNLOAD_LIMIT = 600.0  # seconds for one try
TRIES = 4
FIRST_PAUSE, LONGEST_PAUSE = 1.0, 60.0  # seconds; the pause doubles, unless the server names one
_BUSY = {408, 429, 500, 502, 503, 504}


class NetworkError(DataError):
    """An address gave no file. It is `temporary` if the server was busy, broke off or fell silent."""

    def __init__(self, message: str, temporary: bool = False, retry_after: str = "") -> None:
        super().__init__(message)
        self.temporary, self.retry_after = temporary, retry_after


def _pause(state: tenacity.RetryCallState) -> float:
    asked = getattr(state.outcome and state.outcome.exception(), "retry_after", "")
    return min(
        int(asked) if asked.isdecimal() else FIRST_PAUSE * 2 ** (state.attempt_number - 1), LONGEST_PAUSE
    )


@tenacity.retry(
    retry=tenacity.retry_if_exception(lambda error: getattr(error, "temporary", False)),
    stop=tenacity.stop_after_attempt(TRIES),
    wait=_pause,
    reraise=True,
)
def download(url: str) -> bytes:
    deadline, content = time.monotonic() + DOWNLOAD_LIMIT, bytearray()
    try:
        with requests.get(url, timeout=SILENCE_LIMIT, stream=True) as response:
            if (status := response.status_code) != HTTPStatus.OK:
                answer = f"the server answered {status} {response.reason}"
                raise NetworkError(answer, status in _BUSY, response.headers.get("Retry-After", ""))
            while chunk := response.raw.read1(1 << 16, decode_content=True):
                content += chunk
                if time.monotonic() > deadline:
                    raise NetworkError(f"not done after {DOWNLOAD_LIMIT:g} s")
    except requests.exceptions.SSLError as error:
        raise NetworkError(f"{error}. Behind a proxy, name its certificate in REQUESTS_CA_BUNDLE") from None
    except (OSError, HTTPError) as error:
        # Before the body, requests wraps urllib3's error in its own.
        if any(isinstance(cause, ProtocolError | ReadTimeoutError) for cause in (error, *error.args)):
            raise NetworkError(f"the reply broke off or stalled after {len(content):,} bytes", True) from None
        raise NetworkError(str(error)) from None
    return bytes(content)
