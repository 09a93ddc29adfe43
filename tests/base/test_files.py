"""A file that is replaced stays open to those who could use it, and to no others."""

import errno
import os
import stat
import struct
from pathlib import Path

import pytest

from dominance.base.files import write_whole

pytestmark = pytest.mark.skipif(not hasattr(os, "chown"), reason="Files have no owners here")


def access(path):
    status = os.stat(path)
    return status.st_uid, status.st_gid, stat.S_IMODE(status.st_mode)


def shared_file(path):
    """Make a file of another group, and of another owner too if we are root."""
    path.write_text("old")
    other_groups = set(os.getgroups()) - {path.stat().st_gid}
    try:
        os.chown(path, *((4321, 4322) if os.geteuid() == 0 else (-1, min(other_groups))))
    except (OSError, ValueError):
        pytest.skip("This user cannot give a file to another group")
    path.chmod(0o660)
    return path


@pytest.mark.parametrize(
    "command",
    [
        ("schedule", "--example", "-o", "order.csv"),
        ("report", "--example", "--html", "page.html"),
        ("draw", "--example", "-o", "graph.dot"),
    ],
)
def test_owner_group_and_mode_are_kept(run, command):
    path = shared_file(Path(command[-1]))
    before = access(path)
    assert run(*command).status == 0
    assert access(path) == before
    assert path.read_bytes() != b"old"


def test_the_group_is_kept_where_the_owner_cannot_be(tmp_path, monkeypatch):
    path, chown = shared_file(tmp_path / "order.csv"), os.chown

    def as_a_member(path, owner, group):
        if owner != -1:
            raise PermissionError(errno.EPERM, "Operation not permitted")
        chown(path, owner, group)

    before = access(path)
    monkeypatch.setattr(os, "chown", as_a_member)
    write_whole(path, b"new")
    assert (access(path)[1:], path.read_bytes()) == (before[1:], b"new")


def test_a_disk_without_owners_or_modes_is_written_to(tmp_path, monkeypatch):
    def refuse(*args, **kwargs):
        raise PermissionError(errno.EPERM, "Operation not permitted")

    (path := tmp_path / "order.csv").write_text("old")
    monkeypatch.setattr(os, "chown", refuse)
    monkeypatch.setattr(os, "chmod", refuse)
    write_whole(path, b"new")
    assert path.read_bytes() == b"new"


def test_an_access_list_is_kept(tmp_path):
    (path := tmp_path / "order.csv").write_text("old")
    # Linux's tag, permissions and ID for the owner, user 4321, the group, the mask and the rest.
    entries = [(1, 6, -1), (2, 6, 4321), (4, 0, -1), (16, 6, -1), (32, 0, -1)]
    granted = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    try:
        os.setxattr(path, "system.posix_acl_access", granted)
    except (AttributeError, OSError):
        pytest.skip("This disk has no access lists")
    write_whole(path, b"new")
    assert os.getxattr(path, "system.posix_acl_access") == granted


def test_a_new_file_has_the_usual_mode(tmp_path):
    (tmp_path / "usual").touch()
    write_whole(tmp_path / "new", b"new")
    assert access(tmp_path / "new") == access(tmp_path / "usual")
