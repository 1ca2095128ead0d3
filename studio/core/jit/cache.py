"""Numba's cache on disk, keyed on all the source that a kernel can reach.

Numba's own key is the kernel's file alone. A kernel that calls one in another file would go on
running the old code after an upgrade.
"""

import re
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile

_ROOT = Path(__file__).parents[3]
_IMPORT = re.compile(r"^from (studio[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def _source(module: str) -> str:
    path = _ROOT.joinpath(*module.split("."))
    file = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    return file.read_text(encoding="utf-8") if file.is_file() else ""


def _is_package(module: str) -> bool:
    return _ROOT.joinpath(*module.split(".")).is_dir()


@cache
def digest(module: str) -> str:
    """Of a module's source, and that of every module of ours that it imports, however remotely."""
    reached, waiting = set(), [module, "studio.core.jit.backend"]
    while waiting:
        if (name := waiting.pop()) not in reached:
            reached.add(name)
            for home, names in _IMPORT.findall(_source(name)):
                members = re.findall(r"\w+", names) if _is_package(home) else []
                waiting += [home, *(f"{home}.{member}" for member in members)]
    return sha256("".join(map(_source, sorted(reached))).encode()).hexdigest()[:16]


class KernelCache(FunctionCache):  # type: ignore[misc]
    """The digest is in the files' names, so not even a write that fails halfway can mix versions."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self.family = self._impl.filename_base.split("-")[0]
        self.key = digest(function.__module__)
        self._cache_file = IndexDataCacheFile(
            self.cache_path,
            f"{self._impl.filename_base}.{self.key}",
            self._impl.locator.get_source_stamp(),
        )

    @property
    def is_filled(self) -> bool:
        with suppress(Exception):
            return bool(self._cache_file._load_index())
        return False

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # Numba would first load all that its compiler knows, which machine code doesn't need.
            return self._load_overload(signature, context)
        except Exception:  # a damaged file can fail anywhere in its reader, so start afresh
            with suppress(Exception):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # a full disk costs the next run its compiling, and no more
            for file in Path(self.cache_path).glob(f"{self.family}-*.nb[ic]"):
                if self.key not in file.name:
                    file.unlink(missing_ok=True)
            super().save_overload(signature, compiled)
