import dataclasses
import io

import pytest
from click.testing import CliRunner

import engine
from engine import GridSpec
from explorer.cli import main
from explorer.cli.generate import generate
from tests.engine.formats.random_networks import contents


def stdn(arguments):
    return CliRunner().invoke(main, ["generate", *arguments.split()], catch_exceptions=False)


@pytest.mark.parametrize(
    ("arguments", "spec"),
    [
        ("--class 3 --costs uncorrelated --seed 0", GridSpec.preset(3, costs="uncorrelated", seed=0)),
        ("--class 4 --size 2x3", GridSpec(2, 3, waiting=True)),
        (
            "--size 3x2 --horizon 40 --peak-direction west --cost-range 5 9 --spread 0 --symmetric",
            GridSpec(3, 2, 40, peak_directions=("west",), cost_range=(5, 9), spread=0, symmetric=True),
        ),
    ],
)
def test_the_flags_give_the_same_grid_as_the_library(arguments, spec):
    network = engine.load(io.BytesIO(stdn(f"- {arguments}").stdout_bytes))
    assert contents(network) == contents(engine.generate(spec))


def test_every_setting_has_a_flag():
    fields = {field.name for field in dataclasses.fields(GridSpec)}
    assert fields - {option.name for option in generate.params} == {"base", "height"}


@pytest.mark.parametrize(
    ("arguments", "message"), [("--size 5", "such as 20x20"), ("--size 300x300", "too large")]
)
def test_bad_settings_get_a_message(arguments, message):
    result = stdn(f"- {arguments}")
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
