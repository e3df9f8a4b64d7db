"""The text to explain: a web page, or a file."""

import re
import threading
from contextlib import suppress
from http.client import HTTPException
from urllib import request
from urllib.error import URLError
from urllib.parse import quote, urlsplit

from cijie.corpus.formats.html import main_text
from cijie.errors import InputError
from cijie.files.compression import decompress
from cijie.files.textfile import decode_text
from cijie.version import __version__

_LOOKS_LIKE_HTML = re.compile(r"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html|head|body|!--)", re.IGNORECASE)


def prose(text: str, is_html: bool) -> str:
    return main_text(text)[1] if is_html or _LOOKS_LIKE_HTML.match(text) else text


def fetch(url: str, encoding: str | None, seconds: float, most_bytes: int) -> str:
    """The main text at an http(s) URL. The time-out covers the whole exchange, however slowly the server sends."""
    outcome: list[tuple[bytes, str, str | None] | Exception] = []

    def download() -> None:
        try:
            outcome.append(_download(url, seconds, most_bytes))
        except (OSError, HTTPException, ValueError) as error:
            outcome.append(error)

    thread = threading.Thread(target=download, daemon=True)
    thread.start()
    thread.join(seconds)
    result = outcome[0] if outcome else TimeoutError()
    if isinstance(result, Exception):
        cause = result.reason if type(result) is URLError else result
        if isinstance(cause, TimeoutError):
            cause = f"no answer within --timeout {seconds:g} s"
        raise InputError(f"cannot fetch {url}: {cause}")
    content, kind, charset = result
    if encoding is None:
        with suppress(InputError):  # servers often declare a wrong charset, so detection is tried first
            return prose(decode_text(content, url), "html" in kind)
    return prose(decode_text(content, url, encoding or charset), "html" in kind)


def _download(url: str, seconds: float, most_bytes: int) -> tuple[bytes, str, str | None]:
    opener = request.OpenerDirector()  # with no handler for ftp: or file:, a redirect cannot lead there
    for handler in (
        request.ProxyHandler(),
        request.UnknownHandler(),
        request.HTTPHandler(),
        request.HTTPSHandler(),
        request.HTTPRedirectHandler(),
        request.HTTPDefaultErrorHandler(),
        request.HTTPErrorProcessor(),
    ):
        opener.add_handler(handler)
    opener.addheaders = [("User-Agent", f"cijie/{__version__}")]
    parts = urlsplit(url)
    escaped = parts._replace(**{name: quote(getattr(parts, name), "%/:=&?+,;@") for name in ("path", "query")})
    with opener.open(escaped.geturl(), timeout=seconds) as response:
        kind = response.headers.get_content_type()
        if not (kind.startswith("text/") or "html" in kind):
            raise ValueError(f"it is {kind}, not text")
        content = bytearray()
        for chunk in decompress(iter(lambda: response.read(1 << 16), b""), url):
            content += chunk
            if len(content) > most_bytes:
                raise ValueError(f"it is larger than --max-mb {most_bytes / 2**20:g}")
        if response.length:
            raise ValueError("the connection closed before the page was complete")
        return bytes(content), kind, response.headers.get_content_charset()
