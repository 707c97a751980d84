"""Problems and notes are data, with all their rows and values."""

import pytest

import engine
from tests.engine.formats.tables.examples import file, read


def test_a_problem_lists_all_its_rows():
    with pytest.raises(engine.InputError) as caught:
        read("from,to,minutes,km\n" + "".join(f"a,n{n},soon,1\n" for n in range(20)))
    (problem,) = caught.value.details
    assert (problem.kind, problem.rows) == ("bad-cell", tuple(range(2, 22)))
    assert problem.values == {"column": "minutes", "cell": "soon"}
    assert caught.value.problems == (problem.message,)


def test_a_short_sum_is_a_value():
    (problem, *_) = engine.preview_table(file("from,to,depart,travel_time,p\na,b,0,1,0.6\n")).details
    assert (problem.kind, problem.level, problem.values) == ("probability-sum", "problem", {"sum": 0.6})


def test_a_network_keeps_its_notes():
    network = read("from,to,minutes,colour,owner\na,b,3,red,town\n")
    (unused,) = (note for note in network.notes if note.kind == "unused-columns")
    assert unused.values == {"columns": ["colour", "owner"]}
