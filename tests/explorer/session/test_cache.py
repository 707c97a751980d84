import gc
import weakref

from explorer.session.cache import kept_with_owner


class Thing:
    pass


def test_the_latest_result_is_kept_until_its_owner_goes():
    make = kept_with_owner(lambda owner, variant: Thing())
    owner = Thing()
    first = make(owner, 1)
    assert make(owner, 1) is first
    assert make(Thing(), 1) is not first
    latest = weakref.ref(make(owner, 2))
    assert latest() not in (None, first)
    del owner
    gc.collect()
    assert latest() is None
