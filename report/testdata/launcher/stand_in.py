"""The parts of dbt that the launcher leans on, with real threads. A node's work is a function, and so is each batch."""
import queue
import threading
from multiprocessing.pool import ThreadPool
from types import SimpleNamespace as Object


def node(name, work=lambda: None, needs=(), batches=(), seconds=1, **ordo):
    config = Object(meta={"ordo": ordo}, incremental_strategy="microbatch" if batches else None)
    return Object(unique_id=name, work=work, needs=needs, batches=batches, seconds=seconds, config=config)


class Graph(dict):
    predecessors = dict.__getitem__


class Queue:
    def __init__(self, nodes):
        self.nodes, self.graph = nodes, Graph({name: set(n.needs) for name, n in nodes.items()})
        self.inner, self.in_progress, self.some_task_done = queue.PriorityQueue(), set(), threading.Condition(threading.Lock())
        self.readers = {name: [] for name in nodes}
        for name, n in nodes.items():
            for need in n.needs:
                self.readers[need].append(name)
            if not n.needs:
                self.inner.put((0, name))

    def get(self):
        name = self.inner.get()[1]
        with self.some_task_done:
            self.in_progress.add(name)
        return self.nodes[name]

    def mark_done(self, name):
        with self.some_task_done:
            self.in_progress.remove(name)
            for reader in self.readers[name]:
                self.graph[reader].remove(name)
                if not self.graph[reader]:
                    self.inner.put((0, reader))
            self.inner.task_done()
            self.some_task_done.notify_all()


class GraphRunnableTask:
    def __init__(self, nodes, threads=1, which="compile", target="prod"):
        self.nodes = {n.unique_id: n for n in nodes}
        self.job_queue, self.manifest = Queue(self.nodes), Object(expect=self.nodes.get)
        self.config, self.args = Object(threads=threads, target_name=target), Object(which=which)
        self.node_results, self.started, self._raise_next_tick = [], [], None
        self.pool = ThreadPool(threads)
        self.pool.max_microbatch_models = max(1, threads // 2)

    def call_runner(self, runner):
        self.started.append(runner.node.unique_id)
        runner.work()
        ended = queue.Queue()
        for batch in runner.batches:
            self._submit(self.pool, [Object(node=runner.node, work=batch, batches=())], ended.put)
        for _ in runner.batches:
            ended.get()
        return Object(node=runner.node, status="success", timing=[], thread_id=threading.get_ident(), execution_time=runner.node.seconds)

    def _submit(self, pool, args, callback):
        pool.apply_async(self.call_runner, args, callback=callback, error_callback=print)

    def run_queue(self, pool):
        def callback(result):
            self.node_results.append(result)
            self.job_queue.mark_done(result.node.unique_id)

        for _ in self.nodes:
            n = self.job_queue.get()
            if self._raise_next_tick:
                raise self._raise_next_tick
            self._submit(pool, [Object(node=n, work=n.work, batches=n.batches)], callback)
        self.job_queue.inner.join()

    def run(self):
        self.run_queue(self.pool)
        self.pool.close()
        return self
