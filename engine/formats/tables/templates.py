"""A small table of each form, to fill in with one's own network."""

import io

import pandas as pd

from engine.errors import InputError
from engine.formats.tables.options import FORMS, Form
from engine.formats.tables.writing import write_text, write_workbook

_OUTCOMES = """from,to,depart,until,travel_time,probability,toll,risk
Depot,Bridge,0,20,2,0.7,4,1
Depot,Bridge,0,20,4,0.3,4,1
Depot,Centre,0,20,2,1,0,6
Bridge,Centre,0,20,1,1,0,1
Bridge,Plant,0,3,3,1,2,1
Bridge,Plant,4,20,3,0.5,3,2
Bridge,Plant,4,20,6,0.5,3,2
Centre,Plant,0,20,1,0.5,0,5
Centre,Plant,0,20,3,0.5,0,5
"""
_MEAN_SD = """from,to,depart,until,mean (min),sd (min),toll,risk
Depot,Bridge,07:00,09:00,14,3,4,1
Depot,Bridge,09:00,12:00,10,1,2,1
Depot,Centre,07:00,12:00,9,2,0,6
Bridge,Centre,07:00,12:00,4,1,0,1
Bridge,Plant,07:00,12:00,16,2,2,1
Centre,Plant,07:00,09:00,13,4,0,8
Centre,Plant,09:00,12:00,8,1,0,5
"""
_TRIPS = """from,to,timestamp,duration (min),risk
Depot,Bridge,2025-03-03 07:10,14,1
Depot,Bridge,2025-03-04 07:45,17.5,1
Depot,Bridge,2025-03-04 09:20,10,1
Depot,Centre,2025-03-03 07:05,9,6
Depot,Centre,2025-03-05 08:30,12,6
Bridge,Plant,2025-03-03 07:25,16,1
Bridge,Plant,2025-03-04 09:30,15,1
Centre,Plant,2025-03-03 07:15,13,8
Centre,Plant,2025-03-05 08:45,18,8
Centre,Plant,2025-03-06 09:40,8,5
"""
_NODES = "node,x,y\n"
_SETTINGS = "setting,value\nversion,1\nname,My network\norigin,\ndestination,\n"
_WAITS = "node,start,until,duration,toll,risk\n"
_PENALTIES = "node,arrival,until,toll,risk\n"


def table_template(form: Form = "outcomes", format: str = "xlsx") -> bytes:  # noqa: A002
    """A small network in this form, as an "xlsx" or "csv" file. The workbook has the optional sheets too."""
    if form not in FORMS or format not in ("xlsx", "csv"):
        raise InputError(f"There are templates for {', '.join(FORMS)}, as xlsx or csv.")
    texts = {"legs": dict(zip(FORMS, (_OUTCOMES, _MEAN_SD, _TRIPS), strict=True))[form]}
    if format == "xlsx":
        texts |= {"nodes": _NODES, "waits": _WAITS, "penalties": _PENALTIES, "settings": _SETTINGS}
    tables = {kind: pd.read_csv(io.StringIO(text), keep_default_na=False) for kind, text in texts.items()}
    stream = io.BytesIO()
    if format == "xlsx":
        write_workbook(tables, stream)
    else:
        write_text(tables, stream, ",")
    return stream.getvalue()
