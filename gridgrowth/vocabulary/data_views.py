"""The views of what was published and loaded."""

from gridgrowth.vocabulary.columns import (
    SERIES,
    UNIT,
    YEAR,
    View,
    flag,
    moment,
    number,
    text,
    whole,
)

LOAD_ID = whole("load_id", "Load", "载入编号", "The load, as listed in loads")
SOURCE_FILE = text("source_file", "Source file", "来源文件", "Name of the file when it was loaded")
SOURCE_CELL = text("source_cell", "Cell", "单元格", "D7, or Sheet!D7 in a workbook")
ARCHIVED_FILE = text("archived_file", "Archived as", "存档文件", "Its copy, within the workspace")

OBSERVATIONS = View(
    "observations",
    "The current value of each series and year, with the cell that it came from",
    (
        *SERIES,
        YEAR,
        number("value", "Value", "数值", "Unrounded, in the stored unit"),
        UNIT,
        LOAD_ID,
        SOURCE_FILE,
        SOURCE_CELL,
        ARCHIVED_FILE,
        text("entity_name", "Name", "名称", "The publisher's name for a numbered entity, or NULL"),
        number("original_value", "As printed", "原刊数值", "The misprint, if corrected; else NULL"),
        text("correction_reason", "Reason", "更正理由", "Why it was corrected; else NULL"),
    ),
)

COEFFICIENTS = View(
    "coefficients",
    "Down time over up time, for every observation that gives a rate",
    (
        *SERIES,
        YEAR,
        number("rate", "Rate", "可靠率/可用系数", "Reliability or availability R, as a fraction"),
        number("coefficient", "Coefficient", "系数", "(1 - R) / R; NULL when R is 0"),
        text("kind", "Kind", "类别", "interruption for supply, maintenance for equipment"),
    ),
)

REVISIONS = View(
    "revisions",
    "Each time that a later load or edition gave another value for a series and year",
    (
        *SERIES,
        YEAR,
        number("old_value", "Old value", "原值", "The value that was superseded"),
        number("new_value", "New value", "新值", "The value that superseded it"),
        UNIT,
        whole("old_load_id", "Old load", "原载入编号", "Load of the old value"),
        whole("new_load_id", "New load", "新载入编号", "Load of the new value"),
    ),
)

FINDINGS = View(
    "findings",
    "Cells that were quarantined, and current values that look wrong",
    (
        text("severity", "Severity", "级别", "quarantined (not in use) or suspicious (in use)"),
        text("kind", "Check", "检查项", "Name of the check that spoke"),
        *SERIES,
        YEAR,
        text("message", "Finding", "发现（英文）", "What was seen, and the likely cause"),
        text("message_zh", "Finding (Chinese)", "发现", "The message in Chinese"),
        LOAD_ID,
        SOURCE_FILE,
        SOURCE_CELL,
    ),
)

LOADS = View(
    "loads",
    "Every file that was loaded, retracted ones included",
    (
        whole("load_id", "Load", "载入编号", "Counts up from 1 in the order of loading"),
        moment("loaded_at", "Loaded (UTC)", "载入时间（UTC）", "When it was loaded, in UTC"),
        SOURCE_FILE,
        text("sha256", "SHA-256", "SHA-256", "Checksum of the file"),
        ARCHIVED_FILE,
        whole("edition", "Edition", "版次", "Year of the edition, if it was stated"),
        text("options", "Options", "读取选项", "Layout and stated values, as JSON"),
        text("credit", "Credit", "数据来源", "Who published the data, if it was stated"),
        whole("n_values", "Values", "数值个数", "Values that were loaded"),
        whole("n_quarantined", "Quarantined", "隔离个数", "Problems that went to findings"),
        flag("retracted", "Retracted", "已撤回", "Whether the load was taken back"),
        moment("retracted_at", "Retracted (UTC)", "撤回时间（UTC）", "When, in UTC"),
        text("retraction_reason", "Reason", "撤回理由", "Why it was taken back"),
    ),
)

STATUS = View(
    "status",
    "One row: the state of the warehouse",
    (
        whole("format_version", "Format", "格式版本", "Version of the storage format"),
        whole("last_entry", "Entry", "日志序号", "Last entry of the archive's journal in here"),
        flag("fitted", "Fitted", "已拟合", "False after ingest: model views are empty until fit"),
    ),
)
