"""Where a URL or an e-mail address ends. Both are ASCII, since Chinese text follows them without a space."""

from string import ascii_letters, digits

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.jit import inline_kernel, outlined_kernel


def _ascii_set(characters: str) -> Array:
    return np.isin(np.arange(128), [ord(character) for character in characters])


_SCHEME = _ascii_set(ascii_letters + digits)
_URL = _ascii_set(ascii_letters + digits + "-._~:/?#[]@!$&'()*+,;=%")
_SENTENCE_PUNCTUATION = _ascii_set(".,;:!?'([")
_MAILBOX = _ascii_set(ascii_letters + digits + "._%+-")
_LABEL = _ascii_set(ascii_letters + digits + "-")
_DOMAINS = "com org net edu gov info biz app dev xyz top io ai co me tv cc cn tw hk mo sg jp kr uk us de fr ru ca au ly"
_DOMAIN_KEYS = np.array([int.from_bytes(domain.encode(), "big") for domain in _DOMAINS.split()])
# Limits on looking ahead keep the scan linear.
_LONGEST_SCHEME, _LONGEST_MAILBOX, _LONGEST_LABEL, _UNLIMITED = 16, 64, 63, 2**31
_MOST_LABELS = 8


@inline_kernel
def _skip(codes: Array, start: int, allowed: Array, most: int) -> int:
    end = start
    while end - start < most and codes[end] < 128 and allowed[codes[end]]:
        end += 1
    return end


@inline_kernel
def url_end(codes: Array, start: int) -> int:
    """The end of the URL that begins here with a scheme or with "www.", else `start`."""
    body = _skip(codes, start, _SCHEME, _LONGEST_SCHEME)
    if body > start and codes[body] == ord(":") and codes[body + 1] == codes[body + 2] == ord("/"):
        body += 3
    elif body == start + 3 and codes[body] == ord(".") and _all_w(codes, start):
        body += 1
    else:
        return start
    return _body_end(codes, body, start)


@outlined_kernel
def _body_end(codes: Array, body: int, end: int) -> int:
    """The end of a URL whose body starts at `body`, without trailing punctuation; `end` if that leaves no body."""
    depth = 0
    for at in range(body, body + _UNLIMITED):
        code = codes[at]
        depth += (code == ord("(") or code == ord("[")) - (code == ord(")") or code == ord("]"))
        if code >= 128 or not _URL[code] or depth < 0:  # a bracket opened before the URL closes after it
            break
        if not _SENTENCE_PUNCTUATION[code]:
            end = at + 1
    return end


@inline_kernel
def _all_w(codes: Array, start: int) -> bool:
    return codes[start] | 0x20 == codes[start + 1] | 0x20 == codes[start + 2] | 0x20 == ord("w")


@inline_kernel
def email_end(codes: Array, start: int) -> int:
    """The end of the e-mail address that begins here, else `start`."""
    at = _skip(codes, start, _MAILBOX, _LONGEST_MAILBOX)
    if at == start or codes[at] != ord("@"):
        return start
    end, labels = start, 0
    while labels == 0 or codes[at] == ord("."):
        label_end = _skip(codes, at + 1, _LABEL, _LONGEST_LABEL)
        if label_end == at + 1:
            break
        at, labels = label_end, labels + 1
        if labels > 1:
            end = at
    return end


@outlined_kernel
def host_end(codes: Array, start: int) -> int:
    """The end of the address without a scheme that begins here, such as example.com/docs; else `start`."""
    at, end, numbers = start - 1, start, 0
    for labels in range(1, _MOST_LABELS + 1):
        first, at = at + 1, _skip(codes, at + 1, _LABEL, _LONGEST_LABEL)
        if at == first:
            break
        key, is_number = 0, at - first <= 3
        for position in range(first, min(at, first + 7)):
            key = key << 8 | codes[position]
            is_number = is_number and codes[position] <= ord("9")
        numbers += is_number
        for domain in range(len(_DOMAIN_KEYS)):
            end = at if labels > 1 and (key == _DOMAIN_KEYS[domain] or numbers == labels == 4) else end
        if codes[at] != ord("."):
            break
    has_port = codes[end] == ord(":") and ord("0") <= codes[end + 1] <= ord("9")
    return _body_end(codes, end, end) if end > start and (has_port or codes[end] == ord("/")) else end
