"""The public names that a solve does not need. `engine` imports them when one is first asked for.

They bring in the readers and their libraries, which would hold up the app's first answer.
"""

from engine.analysis.route_files import save_routes
from engine.batch.sweeps import sweep
from engine.batch.trip_files import save_trips
from engine.batch.trips import solve_many
from engine.editing import Draft
from engine.editing.differences import differences
from engine.editing.draft import Kind as DraftTable
from engine.formats import SAVE_FORMATS, holds_people, load, options_for, preview_table, save
from engine.formats.files.bundle import main_file
from engine.formats.tables.export import to_tables
from engine.formats.tables.guard import safe_csv
from engine.formats.tables.options import TableOptions
from engine.formats.tables.reading import TablePreview
from engine.formats.tables.templates import table_template
from engine.roads.model import RoadModel
from engine.study import Study, StudyResults

__all__ = [
    "SAVE_FORMATS",
    "Draft",
    "DraftTable",
    "RoadModel",
    "Study",
    "StudyResults",
    "TableOptions",
    "TablePreview",
    "differences",
    "holds_people",
    "load",
    "main_file",
    "options_for",
    "preview_table",
    "safe_csv",
    "save",
    "save_routes",
    "save_trips",
    "solve_many",
    "sweep",
    "table_template",
    "to_tables",
]
