import pytest

from tests.explorer.views import WARNING, warned_view


@pytest.mark.parametrize("name", ["explore", "compare", "method"])
def test_a_warning_stands_once_beside_the_result(open_page, name):
    assert open_page(f"/{name}", warned_view()).warnings == [WARNING]
