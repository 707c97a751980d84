"""Whatever is done to a table, it gives a network or an InputError. Set FUZZ_ROUNDS for a longer run."""

import io
import random

import pandas as pd
import pytest

import engine
from tests.engine.formats.tables.examples import TABLE_1, file
from tests.engine.formats.tables.test_observed import READINGS, TMCS, WEEK
from tests.engine.formats.test_fuzz import MODEL, ROUNDS, mutated

SAMPLES = {
    "outcomes": TABLE_1,
    "sections": "from,to,depart,until,travel_time,toll\na,b,0,9,2,1\n[nodes]\nnode,x,y\na,0,0\nb,1,1\n"
    "[waits]\nnode,start,until,duration,toll\na,0,3,1,2\n[penalties]\nnode,arrival,toll\nb,3,1\n"
    "[settings]\nsetting,value\norigin,a\nstep_minutes,2\nstart,07:00\ndeparture,07:02\nhorizon,30\n",
    "means": "Times in hours\nfrom,to,day,period,mean,sd,km\na,b,Mon,7-9 am,14,3,9\na,b,Sat,7-9 am,9,10%,9\n"
    "b,c,Mon,22:00-02:00,1h 5min,0:02,60\n",
    "hourly": ",,,Speed,,\nfrom,to,km,07:00,08:00,h9\na,b,3,50,30,40\nb,c,2,50,,40\n",
    "range": "from,to,min,likely,max,oneway,toll\na,b,4,5,9,no,1\nb,c,4,4,4,-1,2\na,b,6,7,8,yes,0\n",
    "streets": "u,v,highway,length,maxspeed,travel_time (s)\n1,2,primary,900,DE:urban,\n2,3,footway,90,,9\n"
    "2,1,residential,500,20 mph,50\n",
    "reverse": "source,target,cost,reverse_cost,x1,y1,x2,y2\n1,2,5,-1,9.1,56,9.2,56\n2,3,4,4,9.2,56,9.3,56\n",
    "trips": WEEK,
    "arrivals": "arc,date,start,end,risk\na->b,03/13/2025,23:50,00:10,1\na->b,03/14/2025,7:00,7:20,2\n",
    "npmrds": f"{READINGS}[arcs]\n{TMCS}",
}
CELLS = [
    "",
    "0",
    "-1",
    "0.001",
    "1e300",
    "1e-300",
    "99999",
    "inf",
    "NULL",
    "24:00",
    "25:00",
    "0:00",
    "7-9",
    "20%",
]
CELLS += [
    "9999-12-31 23:59",
    "0001-01-01 00:00",
    "2025-02-30",
    "1,234",
    "3 km",
    "=A1",
    "#N/A",
    "closed",
    "B",
    "N",
]
CELLS += [
    "date",
    "until",
    "arrival",
    "sd",
    "speed",
    "length",
    "oneway",
    "probability",
    "arc",
    "highway",
    "08:00",
]
OPTIONS = [
    *({"form": form} for form in ("outcomes", "mean-sd", "trips")),
    *({"two_way": True}, {"footways": True}, {"speed_kmh": 30}, {"time_unit_seconds": 1}, {"decimal": ","}),
    *({"days": "weekends"}, {"first_date": "2025-03-05"}, {"step_minutes": 7}, {"road_model": MODEL}),
]


def changed(content, rng):
    """The table with a cell, a whole column or its bytes changed."""
    rows, way = [line.split(b",") for line in content.split(b"\n")], rng.random()
    if way < 0.3:
        return mutated(content, rng)
    row, cell = rng.choice(rows), rng.choice(CELLS).encode()
    column = rng.randrange(len(row))
    for each in [row] if way < 0.8 else rows[1:]:
        each[column : column + 1] = [cell] * len(each[column : column + 1])
    return b"\n".join(map(b",".join, rows))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", SAMPLES)
def test_a_changed_table_is_read_or_refused(kind):
    rng, read = random.Random(kind), 0
    for _ in range(ROUNDS):
        content, options = SAMPLES[kind].encode(), dict(rng.choice(OPTIONS) if rng.random() < 0.4 else {})
        for _ in range(rng.randint(1, 2)):
            content = changed(content, rng)
        if rng.random() < 0.15:  # as in the menus of the app
            header = rng.choice(content.decode(errors="replace").split("\n")[0].split(","))
            options["columns"] = {header: rng.choice(engine.TableOptions.ROLES)}
        try:
            engine.load(file(content), engine.TableOptions(**options))
            read += 1
        except engine.InputError:
            pass
        except Exception as error:
            error.add_note(f"{content!r} {options}")
            raise
    assert 0 < read < ROUNDS


@pytest.mark.parametrize("kind", ["xlsx", "parquet"])
def test_a_damaged_binary_table_is_read_or_refused(kind):
    whole = engine.table_template() if kind == "xlsx" else pd.read_csv(io.StringIO(TABLE_1)).to_parquet()
    rng, refused = random.Random(kind), 0
    for _ in range(ROUNDS // 4):
        content = bytearray(whole)
        for _ in range(3):
            content[rng.randrange(len(content))] = rng.randrange(256)
        try:
            engine.load(file(bytes(content), f"table.{kind}"))
        except engine.InputError:
            refused += 1
    assert refused
