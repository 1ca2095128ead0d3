"""Which files may be changed."""

import os
from pathlib import Path


def is_writable(path: Path) -> bool:
    """An administrator may write to anything, but a file marked read-only is meant to stay."""
    return os.access(path, os.W_OK) and bool(path.stat().st_mode & 0o222)
