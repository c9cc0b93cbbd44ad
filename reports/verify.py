"""Whether a version is intact, and whether the warehouse still gives its tables."""

import tempfile
from pathlib import Path

import gridgrowth
from reports.csv_files import write_tables
from reports.manifest import Version, checksums, csv_checksums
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
    written_by = version.manifest["software"]["version"]
    release = f" It was written by gridgrowth {written_by}; this is {gridgrowth.__version__}."
    return faults + [
        f"{name} comes out differently from the warehouse."
        + ("" if written_by == gridgrowth.__version__ else release)
        for name, checksum in csv_checksums(version.manifest).items()
        if regenerated.get(name) != checksum
    ]
