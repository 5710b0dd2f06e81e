"""dbt itself, with ready nodes started in the planned order.

Use it wherever you would use dbt:  python ordo_dbt.py build --threads 8
Each run's times go to .ordo beside this file, for ordo solve --history .ordo
"""
import os
import sys

HERE = os.path.dirname(os.path.abspath(__file__))
if sys.path and os.path.realpath(sys.path[0]) == os.path.realpath(HERE):
    del sys.path[0]

import collections, heapq, itertools, json, re, statistics, threading  # only now, so that no file of the project stands in for them
from datetime import datetime, timezone
from queue import PriorityQueue
from urllib.parse import quote

STATE = os.environ.get("ORDO_STATE") or os.path.join(HERE, ".ordo")
UNSTEERED = "this dbt cannot be steered, so it runs in its own order, without pools"


def warn(message):
    print(f"{os.path.basename(__file__)}: {message}", file=sys.stderr)


# PARTS


def install():
    from dbt.task.runnable import GraphRunnableTask

    run_queue = GraphRunnableTask.run_queue

    def run_in_order(task, *args, **kwargs):
        dispatcher = None
        try:
            dispatcher = Dispatcher(task, *args, **kwargs)
        except Exception as error:
            warn(f"{UNSTEERED}: {error}")
        began = datetime.now(timezone.utc)
        try:
            return run_queue(task, *args, **kwargs)
        finally:
            if dispatcher:
                dispatcher.stop()
            try:
                record(task, began)
            except Exception as error:
                warn(f"the times were not kept: {error}")

    GraphRunnableTask.run_queue = run_in_order


def main():
    try:
        from dbt.cli.main import cli
    except ImportError as error:
        warn(f"this Python has no dbt-core 1.5 or later ({error}), so the dbt on the PATH runs in its own order, without pools")
        import shutil, subprocess
        sys.exit(subprocess.call(["dbt", *sys.argv[1:]]) if shutil.which("dbt") else "there is no dbt on the PATH")
    try:
        install()
    except Exception as error:
        warn(f"{UNSTEERED}: {error}")
    sys.exit(cli(prog_name="dbt"))


# PLAN

if __name__ == "__main__":
    main()
