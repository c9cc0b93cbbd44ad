"""The shape of the warehouse: migrations, then views with their comments."""

from pathlib import Path
from string import Template

from gridgrowth.errors import EnvironmentFault
from gridgrowth.vocabulary.columns import View
from gridgrowth.vocabulary.views import VIEWS
from warehouse.queries import Database, format_version, literal, migrations

_VIEW_FILES = Path(__file__).with_name("views")
_EVERY_ENTRY = str(2**31 - 1)
_ENTRY_OF_LOAD = "(SELECT max(entry) FROM store.loads WHERE load_id <= as_of_load)"


def migrate(db: Database) -> None:
    scripts = migrations()
    for version in range(format_version(db) + 1, len(scripts) + 1):
        db.execute(scripts[version - 1].read_text(encoding="utf-8"))
        db.execute(f"UPDATE store.state SET format_version = {version}")
    tables = db.rows("SELECT table_name FROM duckdb_tables() WHERE schema_name = 'main'")
    if taken := [name for (name,) in tables if name.lower() in VIEWS]:
        raise EnvironmentFault(
            f"The warehouse has a table {taken[0]}, which is the name of one of our views.\n"
            f"Nothing was lost. Rename it (ALTER TABLE {taken[0]} RENAME TO mine) and run again."
        )
    db.execute("; ".join(["BEGIN", *_view_statements(), "COMMIT"]))


def _view_statements() -> list[str]:
    statements = []
    for view in VIEWS.values():
        # Replacing a view erases its comments, so the two always go together.
        statements += [
            f"CREATE OR REPLACE VIEW {view.name} AS {_query(view, _EVERY_ENTRY)}",
            f"COMMENT ON VIEW {view.name} IS {literal(view.meaning)}",
            *(
                f'COMMENT ON COLUMN {view.name}."{column.name}" IS {literal(column.meaning)}'
                for column in view.columns
            ),
        ]
    as_of = _query(VIEWS["observations"], _ENTRY_OF_LOAD)
    return [*statements, f"CREATE OR REPLACE MACRO observations_as_of(as_of_load) AS TABLE {as_of}"]


def _query(view: View, entry: str) -> str:
    own_file = (_VIEW_FILES / f"{view.name}.sql").exists()
    in_use = _template("_in_use").substitute(entry=entry)
    body = _template(view.name if own_file else "_derived")
    columns = ", ".join(f'"{name}"' for name in view.names)
    return f"SELECT {columns} FROM ({body.substitute(name=view.name, in_use=in_use)})"


def _template(name: str) -> Template:
    return Template((_VIEW_FILES / f"{name}.sql").read_text(encoding="utf-8"))
