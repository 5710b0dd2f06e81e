"""Prints the seconds that dbt's queue takes to hand out 10,000 ready nodes, alone and under the launcher given."""
import runpy
import sys
import time
from types import SimpleNamespace as Object

import networkx
from dbt.graph.queue import GraphQueue

launcher = runpy.run_path(sys.argv[1])["main"].__globals__
names = [f"model.shop.m{i}" for i in range(10_000)]
launcher.update(ORDER=names[::-1], POOLS={"big": 1}, USES={name: {"big": 1} for name in names[::2]})
for steered in False, True:
    manifest = Object(expect=lambda name: Object(unique_id=name))
    queue = GraphQueue(networkx.empty_graph(names, networkx.DiGraph), manifest, set(names))
    began = time.perf_counter()
    if steered:
        launcher["Dispatcher"](Object(job_queue=queue, manifest=manifest, config=Object(threads=4), _submit=None, call_runner=None), None)
    while not queue.empty():
        queue.mark_done(queue.get().unique_id)
    print(time.perf_counter() - began)
