"""Runs the launcher's checks in the place of dbt's command line."""
import contextlib
import faulthandler
import io
import json
import os
import sys
import tempfile
import threading
import time
import unittest
from unittest import mock

from dbt.task.runnable import GraphRunnableTask as Task, node

launcher = sys.modules["__main__"]


def cli(prog_name):
    faulthandler.dump_traceback_later(60, exit=True)  # a deadlock
    return not unittest.main(__name__, argv=[prog_name], exit=False, warnings="ignore").result.wasSuccessful()


def plan(order=(), pools=None, uses=None):
    launcher.ORDER, launcher.POOLS, launcher.USES = list(order), pools or {}, uses or {}


def warnings_of(task):
    with contextlib.redirect_stderr(io.StringIO()) as said:
        task.run()
    return said.getvalue()


class Gauge:
    """Work that notes how much of it runs at once."""

    def __init__(self, meet=lambda: None):
        self.running, self.most, self.meet = [], 0, meet

    def __call__(self):
        self.running.append(None)
        self.most = max(self.most, len(self.running))
        self.meet()
        time.sleep(0.03)
        self.running.pop()


class Order(unittest.TestCase):
    def test_the_written_plan_is_followed(self):
        launcher.ORDER = WRITTEN_ORDER
        task = Task([node("a"), node("b"), node("extra"), node("new"), node("z", needs=["new"])])
        self.assertEqual(task.run().started, ["new", "z", "b", "a", "extra"])

    def test_a_choice_does_not_look_at_every_ready_node(self):
        names = [str(i) for i in range(2000)]
        plan(reversed(names), {"p": 1}, {name: {"p": 1} for name in names})
        with mock.patch.object(launcher.Dispatcher, "fits", staticmethod(fits := mock.Mock(wraps=launcher.Dispatcher.fits))):
            self.assertEqual(Task(map(node, names), threads=2).run().started, names[::-1])
        self.assertLess(fits.call_count, 5 * len(names))

    def test_another_dbt_runs_in_its_own_order(self):
        def other_entries(task):
            task.job_queue.inner.queue[:] = [(*entry, 0) for entry in task.job_queue.inner.queue]

        plan("ba")
        for change in (other_entries, lambda task: delattr(task, "manifest"), lambda task: setattr(task, "handle_microbatch_model", None),
                       lambda task: setattr(task, "safe_run_hooks", None),
                       lambda task: setattr(task.job_queue.inner, "__class__", type("Other", (launcher.PriorityQueue,), {}))):
            change(task := Task([node("a", batches=[int]), node("b")], threads=2))
            self.assertIn("runs in its own order", warnings_of(task))
            self.assertEqual((task.started[0], len(task.node_results), task.pool.max_microbatch_models), ("a", 2, 1))

    def test_failing_fast_waits_for_no_thread(self):
        plan("ab")
        released = threading.Event()
        task = Task([node("a", lambda: (setattr(task, "_raise_next_tick", EOFError()), released.wait())), node("b")])
        self.assertRaises(EOFError, task.run)
        released.set()

    def test_nothing_is_waited_for_after_the_last_node(self):
        plan()
        self.assertEqual(Task([node("a")]).run().job_queue.wait_until_something_was_done(), 0)


class Pools(unittest.TestCase):
    def test_a_full_pool_holds_back_only_its_own(self):
        plan("abc", {"p": 3}, {"a": {"p": 2}, "b": {"p": 2}})
        gauge, meet = Gauge(), threading.Barrier(2).wait
        Task([node("a", lambda: (meet(), gauge())), node("b", gauge), node("c", meet)], threads=3).run()
        self.assertEqual(gauge.most, 1)

    def test_meta_is_read_at_run_time(self):
        for limits in dict(pool="p", slots="1KiB"), dict(uses={"p": "1.001 kB"}), dict(pool="p", slots=9000):
            plan("a", {"p": 2000}, {"a": {"p": 1000}})
            gauge = Gauge()
            said = warnings_of(Task([node("a", gauge, pool="p", slots=1), node("new", gauge, **limits)], threads=2))
            self.assertEqual((gauge.most, "takes all of it" in said), (1, limits.get("slots") == 9000))

    def test_bad_meta_is_said_and_stops_nothing(self):
        plan("cba")
        said = warnings_of(task := Task([node("a", pool="other"), node("b", slots="many"), node("c", uses=3)]))
        self.assertRegex(said, r"(?s)of b was passed over: 'many'.*of c was passed over.*no pool other")
        self.assertEqual(task.started, list("cba"))


class Batches(unittest.TestCase):
    def test_models_on_every_thread_do_not_wait_for_each_other(self):
        plan("ab")
        meet = threading.Barrier(2).wait
        task = Task([node(name, meet, batches=[int] * 3) for name in "ab"], threads=2).run()
        self.assertEqual((len(task.started), task.pool.max_microbatch_models), (8, 2))

    def test_they_spread_over_the_free_threads_that_their_pool_allows(self):
        for slots, most in (1, 1), (2, 2), (9, 3):
            plan("a", {"p": slots})
            gauge = Gauge(threading.Barrier(most).wait)
            Task([node("a", batches=[gauge] * 6, pool="p")], threads=4).run()
            self.assertEqual(gauge.most, most)

    def test_they_keep_other_nodes_out_of_their_pool(self):
        plan("ab", {"p": 2})
        task = Task([node("a", batches=[int], pool="p"), node("b", pool="p")], threads=6)
        dispatcher = launcher.Dispatcher(task, task.pool)
        dispatcher.get()
        for batches, node_starts in (1, True), (2, False):
            dispatcher.batches["a"] = batches
            self.assertEqual(bool(dispatcher.startable()), node_starts)

    def dispatcher(self, threads, batches):
        """Has the model a running with some batches on other threads, and b ready."""
        plan("ab")
        task = Task([node("a", batches=[int]), node("b")], threads)
        dispatcher = launcher.Dispatcher(task, task.pool)
        dispatcher.get()
        dispatcher.batches["a"] = batches
        return dispatcher

    def test_they_take_threads_before_nodes_do_but_never_just_one(self):
        for threads, batches, waiting, node_starts in (3, 2, "", False), (3, 1, "", True), (3, 1, "a", False), (2, 0, "a", True):
            dispatcher = self.dispatcher(threads, batches)
            dispatcher.waiting.update(waiting)
            self.assertEqual(bool(dispatcher.startable()), node_starts)

    def test_a_waiting_one_is_dropped_when_dbt_stops(self):
        dispatcher, ended = self.dispatcher(threads=3, batches=2), []
        model = threading.Thread(target=dispatcher.submit, args=(None, [mock.Mock(node=node("a"))], ended.append))
        model.start()
        dispatcher.stop()
        model.join()
        self.assertEqual((ended, dispatcher.task.started), ([], []))


class History(unittest.TestCase):
    def setUp(self):
        plan()
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        launcher.STATE = folder.name

    def night(self, seconds=1, names="abcde", **options):
        self.assertEqual(warnings_of(Task([node(name, seconds=seconds) for name in names], which="build", **options)), "")

    def kept(self, field, name="history.jsonl"):
        with open(os.path.join(launcher.STATE, name)) as file:
            return [entry[field] for entry in map(json.loads, file) if entry["task"] == "b"]

    def test_the_nights_around_a_change_of_threads_stay(self):
        self.night(threads=1)
        self.night(threads=3, names="a")
        for _ in range(15):
            self.night(threads=2)
        self.assertEqual(self.kept("workers"), [1] + [2] * 11)

    def test_each_target_has_its_own(self):
        for target, seconds in ("../dev", 1), ("prod", 9), ("../dev", 1), ("twin", 10), ("prod", 8):
            self.night(seconds, target=target)
        self.assertEqual((self.kept("seconds"), self.kept("seconds", "targets/..%2Fdev.jsonl")), ([9, 8], [1, 1]))

    def test_records_without_a_target_are_kept_apart_from_a_quick_one(self):
        with open(os.path.join(launcher.STATE, "history.jsonl"), "w") as file:
            file.write('{"version": 1, "run": "2020", "task": "b", "status": "done", "seconds": 40}\n[]\n{"torn')
        self.night(1, target="dev")
        self.night(9)
        self.assertEqual(self.kept("seconds"), [40, 9])


WRITTEN_ORDER = launcher.ORDER
