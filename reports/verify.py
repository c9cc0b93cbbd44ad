"""Whether a version is intact, and whether the warehouse still gives its tables."""

import tempfile
from pathlib import Path

from reports.csv_files import write_tables
from reports.manifest import Version, checksums, csv_checksums, installed_software, releases
from warehouse.queries import Database


def differences(db: Database, version: Version) -> list[str]:
    """A sentence for each fault. `db` is the warehouse as it was when the version was written."""
    faults = [
        f"{name} was changed after it was written: it does not match the manifest."
        if (version.path / name).is_file()
        else f"{name} is missing."
        for name in version.damaged(version.manifest["files"])
    ]
    with tempfile.TemporaryDirectory(prefix="gridgrowth-") as folder:
        write_tables(db, Path(folder))
        regenerated = checksums(Path(folder))
    unlike = [
        f"{name} comes out differently from the warehouse."
        for name, checksum in csv_checksums(version.manifest).items()
        if regenerated.get(name) != checksum
    ]
    return faults + unlike + (_other_releases(version) if unlike else [])


def _other_releases(version: Version) -> list[str]:
    then, now = releases(version.manifest["software"]), releases(installed_software())
    changed = [name for name in then if name in now and then[name] != now[name]]
    if not changed:
        return []
    old, new = (", ".join(f"{name} {side[name]}" for name in changed) for side in (then, now))
    return [
        f"It was written with {old}, and this is {new}. Other releases can move a result, "
        "if only in its last digits: verify it where the earlier ones are installed."
    ]
