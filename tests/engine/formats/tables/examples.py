"""The paper's Table 1 as someone would type it, and short ways to read tables."""

import io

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
