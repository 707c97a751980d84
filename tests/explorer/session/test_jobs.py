import threading

from engine import InputError
from explorer.session.jobs import MAX_KEPT_JOBS, MAX_KEPT_NETWORKS, Jobs
from sample_networks.running_example import running_example

NETWORK = running_example()


def until_stopped(report, stop):
    report("so far")
    while not stop():
        threading.Event().wait(0.001)
    return "stopped"


def quick(report, stop):
    return "done"


def finished(job):
    assert job.wait(60)
    return job


def test_a_superseded_job_is_stopped_and_never_served_again():
    jobs = Jobs()
    slow = jobs.get("main", NETWORK, 1, until_stopped)
    jobs.get("main", NETWORK, 2, quick)
    assert finished(slow).result == "stopped"
    assert finished(jobs.get("main", NETWORK, 1, quick)).result == "done"


def test_a_job_runs_on_while_another_slot_wants_it():
    jobs = Jobs()
    shared = jobs.get("left", NETWORK, 1, until_stopped)
    assert jobs.get("right", NETWORK, 1, until_stopped) is shared
    jobs.get("left", NETWORK, 2, quick)
    assert not shared.stopped
    jobs.keep_only(["left"])
    assert finished(shared).stopped


def test_a_job_that_the_user_stopped_stays_until_it_is_forgotten():
    jobs = Jobs()
    job = jobs.get("main", NETWORK, 1, until_stopped)
    job.stop()
    assert jobs.get("main", NETWORK, 1, quick) is finished(job)
    jobs.forget(job)
    assert finished(jobs.get("main", NETWORK, 1, quick)).result == "done"


def test_finished_jobs_are_kept_up_to_a_bound():
    jobs = Jobs()
    done = [finished(jobs.get("main", NETWORK, request, quick)) for request in range(MAX_KEPT_JOBS + 1)]
    assert jobs.get("main", NETWORK, 1, quick) is done[1]
    assert jobs.get("main", NETWORK, 0, quick) is not done[0]


def test_old_networks_are_let_go():
    jobs = Jobs()
    first = finished(jobs.get("main", NETWORK, 0, quick))
    for _ in range(MAX_KEPT_NETWORKS):
        finished(jobs.get("main", running_example(), 0, quick))
    assert jobs.get("main", NETWORK, 0, quick) is not first


def test_an_error_is_kept_for_the_page():
    def fail(report, stop):
        raise InputError("No such node.")

    assert str(finished(Jobs().get("main", NETWORK, 0, fail)).error) == "No such node."


def test_a_lost_connection_stops_running_jobs_and_keeps_finished_ones():
    jobs = Jobs()
    done, slow = finished(jobs.get("left", NETWORK, 1, quick)), jobs.get("right", NETWORK, 2, until_stopped)
    jobs.connection_lost(grace=0)
    assert finished(slow).result == "stopped"
    assert jobs.get("left", NETWORK, 1, quick) is done
    assert finished(jobs.get("right", NETWORK, 2, quick)).result == "done"
