from explorer.session.solve_settings import longer_limit


def test_a_longer_time_limit_is_offered():
    assert [longer_limit(seconds) for seconds in (10.04, 60.2, 300.1)] == [30, 300, 900]
