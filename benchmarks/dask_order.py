"""Reads an Ordo graph on stdin, and writes its ids by dask.order's priority."""

import json
import sys
import time

from dask.order import order

tasks = json.load(sys.stdin)["tasks"]
graph = {task["id"]: (print, *task.get("needs", [])) for task in tasks}
began = time.perf_counter()
priority = order(graph)
json.dump({"seconds": time.perf_counter() - began, "order": sorted(graph, key=priority.get)}, sys.stdout)
