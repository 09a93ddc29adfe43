"""Output files: checked before the work, and written whole or not at all."""

import os
import secrets
import stat
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from dominance.base.errors import InputError

PathLike = str | os.PathLike[str]

#: Where Linux keeps the access that a file grants to further users and groups.
_ACCESS_LIST = "system.posix_acl_access"


def check_output(path: PathLike, formats: Collection[str], source: PathLike | None = None) -> str:
    """Return the format that a path names, if it can be written and is not the input `source`."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"The path must be some text or a Path, not {type(path).__name__}.")
    target = Path(path)
    suffix = target.suffix.lower().removeprefix(".")
    if suffix not in formats:
        endings = ", ".join(f".{name}" for name in formats)
        raise InputError(f"Cannot write {path}: its extension must be one of {endings}.")
    try:
        if target.exists():
            if source is not None and is_source(target, source):
                raise InputError(f"Cannot write {path}: it is the input. Choose another name.")
            if not target.is_file():
                raise InputError(f"Cannot write {path}: it is not a regular file.")
            if not os.access(target, os.W_OK):
                raise InputError(f"Cannot write {path}: it is read-only.")
        elif not target.parent.is_dir():
            raise InputError(f"Cannot write {path}: there is no folder {target.parent}.")
        trial = _neighbour(target)
        trial.touch(exist_ok=False)
        trial.unlink()
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
    return suffix


def write_whole(path: PathLike, content: bytes) -> None:
    """Replace a file in one step, so that a failure leaves the old one as it was.

    The new file gets the old one's owner, group and permissions, as far as the system allows.
    """
    target = Path(os.path.realpath(path))
    draft = _neighbour(target)
    try:
        try:
            replaces = target.exists()
            # The old file may be private, so its successor is too until it has the same access.
            draft.touch(0o600 if replaces else 0o666, exist_ok=False)
            draft.write_bytes(content)
            if replaces:
                _copy_access(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error


def _copy_access(old: Path, new: Path) -> None:
    """Each step may be refused by itself: a member may set the group, but only root the owner."""
    status = old.stat()
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(new, -1, status.st_gid)
        with suppress(OSError):
            os.chown(new, status.st_uid, -1)
    if hasattr(os, "setxattr"):
        with suppress(OSError):
            os.setxattr(new, _ACCESS_LIST, os.getxattr(old, _ACCESS_LIST))
    with suppress(OSError):  # This comes last, since a change of owner clears some bits.
        new.chmod(stat.S_IMODE(status.st_mode))


def is_source(target: PathLike, source: PathLike) -> bool:
    """Tell whether an output is an input. Standard input counts too, where it comes from a file."""
    try:
        return os.path.samestat(os.stat(target), os.fstat(0) if source == "-" else os.stat(source))
    except OSError:
        return False


def _neighbour(target: Path) -> Path:
    return Path(os.path.realpath(target)).with_name(f".dominance-{secrets.token_hex(8)}.tmp")
