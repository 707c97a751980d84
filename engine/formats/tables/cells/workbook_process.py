"""A program that reads a workbook from standard input, and writes its visible sheets as pickles.

calamine lays a sheet out as a dense grid, and ends the whole process if that does not fit in memory. So
it runs in a process of its own. This file imports nothing of the engine, and starts at once.
"""

import contextlib
import io
import itertools
import pickle
import sys

MOST_MEMORY = 3 * 2**30
_BATCH_ROWS = 10_000


def main(most_cells: int) -> None:
    """For each sheet, write its name and then batches of its rows. A failure is a tuple with its cause."""
    import python_calamine as calamine

    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has such a limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    output = sys.stdout.buffer
    try:
        workbook = calamine.load_workbook(io.BytesIO(sys.stdin.buffer.read()))
        for about in workbook.sheets_metadata:
            is_worksheet = about.typ == calamine.SheetTypeEnum.WorkSheet
            if not is_worksheet or about.visible != calamine.SheetVisibleEnum.Visible:
                continue
            sheet = workbook.get_sheet_by_name(about.name)
            if sheet.end and (most_cells := most_cells - (sheet.end[0] + 1) * (sheet.end[1] + 1)) < 0:
                raise MemoryError
            pickle.dump(about.name, output)
            margin = [""] * (sheet.start[1] if sheet.start else 0)
            rows = sheet.iter_rows() if sheet.end else iter(())
            while batch := list(itertools.islice(rows, _BATCH_ROWS)):
                pickle.dump([[*margin, *row] for row in batch] if margin else batch, output)
    except calamine.PasswordError:
        pickle.dump(("locked",), output)
    except MemoryError:
        pickle.dump(("large",), output)


if __name__ == "__main__":
    main(int(sys.argv[1]))
