"""The explorer in the browser, served from this process."""

import sys
import time
from html import escape
from typing import Self

from . import _native, _worker

# A server lives until it is closed, also when its caller keeps no reference.
_RUNNING: set["Explorer"] = set()


class Explorer:
    """A running server, as `Model.explore` gives it. A `with` block closes it."""

    def __init__(self, server: _native.Explorer) -> None:
        self._server = server
        _RUNNING.add(self)

    @property
    def address(self) -> str:
        """That of its page, with the token."""
        return self._server.address

    def close(self) -> None:
        """Stops the server and all its work."""
        self._server.close()
        _RUNNING.discard(self)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Explorer at {self.address}>" if self in _RUNNING else "<Explorer, closed>"

    def _repr_html_(self) -> str | None:
        link = f'<a href="{escape(self.address)}" target="_blank">Open the explorer</a>'
        return link if self in _RUNNING else None


def _is_interactive() -> bool:
    return hasattr(sys, "ps1") or bool(sys.flags.interactive) or "ipykernel" in sys.modules


def explore(model: _native.Model, port: int, open_browser: bool, block: bool | None) -> Explorer:
    if isinstance(port, bool) or not 0 <= port <= 65535:
        raise ValueError(f"port={port!r}: must be a whole number from 0 to 65535")
    explorer = Explorer(_native.Explorer(model, port, _worker.COMMAND, open_browser))
    if block or (block is None and not _is_interactive()):
        with explorer:
            try:
                print(explorer.address, flush=True)
                while True:
                    time.sleep(3600)
            except KeyboardInterrupt:
                pass
    return explorer
