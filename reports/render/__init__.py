from reports.manifest import Version
from reports.options import ReportOptions
from warehouse.queries import Database


def render(db: Database, draft: Version, previous: Version | None, options: ReportOptions) -> list[str]:
    return []
