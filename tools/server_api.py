"""Call the REST interface of a Jupyter server that may still be starting."""

from typing import Any
from urllib.parse import urlsplit

import requests
from requests.adapters import HTTPAdapter
from urllib3 import Retry


def call(url: str, method: str, path: str, body: Any = None) -> requests.Response:
    """Take the address and the token from `url`, as `tools.browser.jupyter_lab` yields it."""
    address = urlsplit(url)
    with requests.Session() as session:
        session.trust_env = False  # no proxy for loopback
        patience = Retry(total=60, read=0, backoff_factor=0.1, backoff_max=1)
        session.mount("http://", HTTPAdapter(max_retries=patience))
        target = f"http://{address.netloc}/api/{path}?{address.query}"
        return session.request(method, target, json=body, timeout=120)
