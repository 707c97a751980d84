import pytest

from engine.roads.access import CLOSED, LOCAL, OPEN, Vehicle, road_access, turn_restriction
from engine.roads.conditions import periods

CAR, TRUCK, HAZMAT = Vehicle(), Vehicle("truck"), Vehicle("hazmat")


def tags_of(text):
    return {"highway": "secondary"} | dict(part.split("=", 1) for part in text.split(" | ") if part)


def hours(closed):
    return [(start / 3600, end / 3600) for start, end in closed]


@pytest.mark.parametrize(
    ("tags", "levels"),
    [
        ("", (OPEN, OPEN, OPEN)),
        ("highway=busway", (CLOSED,) * 3),
        ("highway=raceway", (CLOSED,) * 3),
        ("highway=footway | access=yes", (CLOSED,) * 3),
        ("highway=pedestrian | access=yes", (CLOSED,) * 3),
        ("highway=pedestrian | motor_vehicle=destination", (LOCAL,) * 3),
        ("highway=track", (CLOSED,) * 3),
        ("highway=track | motorcar=yes", (OPEN, CLOSED, CLOSED)),
        ("highway=service | service=emergency_access", (CLOSED,) * 3),
        ("highway=service | area=yes", (CLOSED,) * 3),
        ("access=no", (CLOSED,) * 3),
        ("access=psv", (CLOSED,) * 3),
        ("access=private", (LOCAL,) * 3),
        ("access=no | motor_vehicle=yes", (OPEN,) * 3),
        ("access=no | motorcar=yes", (OPEN, CLOSED, CLOSED)),
        ("motor_vehicle=agricultural;delivery", (LOCAL,) * 3),
        ("motorcar=no", (CLOSED,) * 3),
        ("motorcar=no | hgv=yes", (CLOSED, OPEN, OPEN)),
        ("hgv=no", (OPEN, CLOSED, CLOSED)),
        ("hgv=destination | hazmat=no", (OPEN, LOCAL, CLOSED)),
        ("hgv=no | hazmat=designated", (OPEN, CLOSED, CLOSED)),
        ("hazmat:E=no", (OPEN, OPEN, CLOSED)),
        ("motorcar=no | goods=yes", (CLOSED,) * 3),
        ("hazmat:adr_tunnel_cat=C", (OPEN, OPEN, CLOSED)),
        ("hazmat:adr_tunnel_cat=A", (OPEN,) * 3),
        ("maxgcweight=30", (OPEN, CLOSED, CLOSED)),
        ("maxheight=4.572", (OPEN,) * 3),
        ("maxheight=4", (OPEN,) * 3),
        ("maxheight=3,9 m", (OPEN, CLOSED, CLOSED)),
        ("maxheight=13'0\"", (OPEN, CLOSED, CLOSED)),
        ("maxheight=13'6\"", (OPEN,) * 3),
        ("maxheight=below_default", (OPEN, CLOSED, CLOSED)),
        ("maxheight=default", (OPEN,) * 3),
        ("maxweight=7500 kg", (OPEN, CLOSED, CLOSED)),
        ("maxweight=44 st", (OPEN, CLOSED, CLOSED)),
        ("maxweight=7.5 | maxweight:conditional=none @ destination", (OPEN, LOCAL, LOCAL)),
        ("maxweightrating:hgv=12", (OPEN, CLOSED, CLOSED)),
        ("maxwidth=2.2", (OPEN, CLOSED, CLOSED)),
        ("access:conditional=no @ (weight>7.5)", (OPEN, CLOSED, CLOSED)),
        ("access=no | access:conditional=yes @ permit_holder", (CLOSED,) * 3),
        ("oneway=reversible", (CLOSED,) * 3),
    ],
)
def test_levels_for_a_car_a_truck_and_dangerous_goods(tags, levels):
    assert tuple(road_access(tags_of(tags), vehicle).level for vehicle in (CAR, TRUCK, HAZMAT)) == levels


def test_an_edge_without_highway_is_no_road():
    assert road_access({"railway": "rail"}, CAR) == (CLOSED, (), "", False)


def test_a_smaller_truck_passes():
    tags = tags_of("maxheight=3.2 | maxweight=7.5")
    assert road_access(tags, Vehicle("truck", 3.2, 7.5)).level == OPEN
    assert road_access(tags, Vehicle("truck", 3.2)).ban == "maxweight=7.5"


@pytest.mark.parametrize("tags", ["hgv:backward=no", "oneway:hgv=yes", "hgv=no | hgv:forward=yes"])
def test_a_ban_in_one_direction(tags):
    assert [road_access(tags_of(tags), TRUCK, forward).level for forward in (True, False)] == [OPEN, CLOSED]


@pytest.mark.parametrize(
    ("value", "day", "closed"),
    [
        ("no @ (Mo-Fr 07:00-09:00,16:00-18:00; Sa 10:00-12:00)", "tuesday", [(7, 9), (16, 18)]),
        ("no @ (Mo-Fr 07:00-09:00,16:00-18:00; Sa 10:00-12:00)", "saturday", [(10, 12)]),
        ("no @ (Mo-Fr 07:00-09:00, Mo-Fr 15:00 - 18:00)", "friday", [(7, 9), (15, 18)]),
        ("no @ (19:00-6:00)", "monday", [(0, 6), (19, 24)]),
        ("no @ (Mo-Fr 22:00-06:00)", "monday", [(22, 24)]),
        ("no @ (Mo-Fr 22:00-06:00)", "saturday", [(0, 6)]),
        ("no @ (Sa-Mo 08:00-10:00)", "sunday", [(8, 10)]),
        ("no @ (Su,PH 00:00-22:00)", "holiday", [(0, 22)]),
        ("no @ (08:00-10:00; PH off)", "holiday", []),
        ("no @ (7:30-19:00 AND weight>7.5)", "monday", [(7.5, 19)]),
        ("no @ (7:30-19:00 AND weight<7.5)", "monday", []),
        ("no @ 06:00-20:00; yes @ (10:00-11:00)", "monday", [(6, 10), (11, 20)]),
        ("destination @ (06:00-11:00)", "monday", [(6, 11)]),
    ],
)
def test_a_ban_by_time_of_day(value, day, closed):
    access = road_access(tags_of(f"hgv:conditional={value}"), Vehicle("truck", day=day))
    assert (access.level, hours(access.closed), access.unread) == (OPEN, closed, False)


def test_hours_for_deliveries():
    access = road_access(tags_of("highway=pedestrian | vehicle:conditional=delivery @ (06:00-11:00)"), CAR)
    assert (access.level, hours(access.closed)) == (LOCAL, [(0, 6), (11, 24)])


def test_a_condition_that_cannot_be_read_closes_the_road():
    tag = "access:conditional=no @ (Nov-Mar)"
    assert road_access(tags_of(tag), CAR) == (CLOSED, (), tag, True)


@pytest.mark.parametrize(
    ("node", "level"),
    [
        ({"barrier": "bollard"}, CLOSED),
        ({"barrier": "bollard", "access": "yes"}, CLOSED),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, OPEN),
        ({"barrier": "fallen_tree"}, CLOSED),
        ({"barrier": "gate", "locked": "yes"}, LOCAL),
        ({"barrier": "toll_booth"}, OPEN),
        ({"barrier": "gate", "access": "private"}, LOCAL),
        ({"barrier": "height_restrictor", "maxheight": "2.1"}, CLOSED),
    ],
)
def test_barriers(node, level):
    assert road_access(tags_of(""), TRUCK, barriers=[node]).level == level


@pytest.mark.parametrize(
    ("tags", "for_car", "for_truck"),
    [
        ("restriction=no_left_turn", [(0, 24)], [(0, 24)]),
        ("restriction=no_left_turn | except=psv;motorcar", [], [(0, 24)]),
        ("restriction:hgv=no_left_turn", [], [(0, 24)]),
        ("type=restriction:hgv | restriction=no_left_turn", [], [(0, 24)]),
        ("restriction=no_right_turn_on_red", [], []),
        ("restriction:bus=no_left_turn", [], []),
        ("restriction:conditional=no_left_turn @ (Mo-Fr 07:00-09:00)", [(7, 9)], [(7, 9)]),
        ("restriction:conditional=no_left_turn @ (length>6)", [], [(0, 24)]),
        ("restriction=no_left_turn | restriction:conditional=none @ (23:00-06:00)", [(6, 23)], [(6, 23)]),
    ],
)
def test_whom_a_turn_restriction_binds(tags, for_car, for_truck):
    tags = {"type": "restriction"} | tags_of(tags)
    assert [hours(periods(turn_restriction(tags, each)[1])) for each in (CAR, TRUCK)] == [for_car, for_truck]
