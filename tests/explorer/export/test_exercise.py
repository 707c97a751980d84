import dataclasses
import html
import re

import engine
from explorer.export.exercise import exercise_sheet, exercise_solution
from explorer.session.sample_views import grid_view, sample_view


def words(page):
    body = page.partition("<body>")[2].partition("<script>")[0]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def test_the_running_example_has_its_table_on_the_sheet_and_its_sums_in_the_solution():
    view = sample_view("running-example")
    sheet, solution = words(exercise_sheet(view)), words(exercise_solution(view))
    assert "b → c 3 4 (½) or 5 (½) 0 4" in sheet
    assert "(2, 4) at time 3, (2, 0) at time 4." in sheet
    assert "4.5" not in sheet
    assert "a₀ to b₁ or b₃ 1 + ½ × 5 + ½ × 2 = 4.5" in solution
    assert "1 + max(5, 3) = 6" in solution
    assert re.search(r"a–c–b–d [^a]* = 8 [^a]* = 7 Unsupported", solution)
    assert "The best path has 5, and the best strategy 4.5" in solution


def test_every_sum_of_a_generated_solution_adds_up():
    solution = words(exercise_solution(grid_view(engine.GridSpec.exercise(7))))
    term = r"(?:[½¼¾] × [\d.]+|max\([\d., ]+\)|[\d.]+)"
    sums = re.findall(rf"({term}(?: \+ {term})+) = ([\d.]+)", solution)
    assert len(sums) == 2 * 22 + 2 * 6
    for terms, total in sums:
        plain = terms.translate(str.maketrans({"½": "0.5", "¼": "0.25", "¾": "0.75", "×": "*"}))
        assert eval(plain) == float(total)


def test_names_stay_text():
    view = sample_view("running-example")
    network = dataclasses.replace(view.network, name="<img src=x>", node_labels={"b": "<img src=y>"})
    for make in (exercise_sheet, exercise_solution):
        assert not re.search("<img src=[xy]", make(dataclasses.replace(view, network=network)))
