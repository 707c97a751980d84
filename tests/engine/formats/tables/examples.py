"""The paper's Table 1 as someone would type it, and short ways to read tables."""

import io

import openpyxl
import pytest

import engine

TABLE_1 = """from,to,depart,travel_time,probability,toll,risk
a,b,0,1,0.5,1,1
a,b,0,3,0.5,1,1
a,c,0,2,1,3,0
b,c,1,1,1,2,2
b,c,3,1,0.5,0,4
b,c,3,2,0.5,0,4
b,d,1,2,1,3,8
b,d,3,3,0.5,3,6
b,d,3,4,0.5,3,6
c,b,2,1,1,2,1
c,d,2,1,0.5,4,2
c,d,2,2,0.5,4,2
c,d,4,1,0.5,3,3
c,d,4,2,0.5,3,3
c,d,5,1,1,1,5
"""


def file(content, name="table.csv"):
    stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
    stream.name = name
    return stream


def read(content, *companions, **options):
    return engine.load(file(content), engine.TableOptions(**options), companions=companions)


def problems(content, *companions, **options):
    with pytest.raises(engine.InputError) as caught:
        read(content, *companions, **options)
    return list(caught.value.problems)


def typed(rows, *companions, **options):
    """The network of a table whose rows are separated by " / "."""
    return read(rows.replace(" / ", "\n"), *companions, **options)


def minutes(network, at=None, arc=0):
    """An arc's mean travel time on leaving at a clock time, or None if it is closed. A step is a minute."""
    outcomes = network.travel_times(arc, network.time_step(at) if at else network.departure)
    mean = sum(steps * chance for steps, chance in outcomes.items())
    return round(network.clock.minutes(mean) if network.clock else mean, 3) if outcomes else None


def told(network):
    return " ".join(map(str, network.notes))


def roads(network):
    """The ends of each arc → its minutes: {"ab": 5}."""
    return {"".join(network.arc_ends(arc)): minutes(network, arc=arc) for arc in range(network.arc_count)}


def workbook(*sheets, formats=None, epoch=None):
    """An .xlsx file of (title, rows). `formats` are those of cells in the first sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    book.epoch = epoch or book.epoch
    for title, rows in sheets:
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for cell, code in (formats or {}).items():
        book.worksheets[0][cell].number_format = code
    book.save(stream := io.BytesIO())
    return stream.getvalue()
