"""A program that reads a workbook from standard input, and writes its visible sheets as a pickle.

calamine lays a sheet out as a dense grid, and ends the whole process if that does not fit in memory. So
it runs in a process of its own. This file imports nothing of the engine, and starts at once.
"""

import contextlib
import io
import pickle
import sys

MOST_MEMORY = 3 * 2**30


def read(most_cells: int) -> dict[str, object] | str:
    """Sheet → its rows, or else the cause of failure."""
    import python_calamine as calamine

    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has such a limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    try:
        workbook, sheets = calamine.load_workbook(io.BytesIO(sys.stdin.buffer.read())), dict[str, object]()
    except calamine.PasswordError:
        return "locked"
    for about in workbook.sheets_metadata:
        if (about.typ, about.visible) == (
            calamine.SheetTypeEnum.WorkSheet,
            calamine.SheetVisibleEnum.Visible,
        ):
            sheet = workbook.get_sheet_by_name(about.name)
            if sheet.end and (most_cells := most_cells - (sheet.end[0] + 1) * (sheet.end[1] + 1)) < 0:
                return "large"
            sheets[about.name] = sheet.to_python(skip_empty_area=False)
    return sheets


if __name__ == "__main__":
    pickle.dump(read(int(sys.argv[1])), sys.stdout.buffer)
