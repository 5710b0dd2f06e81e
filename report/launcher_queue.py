def rank_nodes(graph):
    """A node that the plan does not know is as urgent as the most urgent one that waits for it."""
    rank = {node: step for step, node in enumerate(ORDER)}
    for node in ORDER:
        waited_for = list(graph.predecessors(node)) if node in graph else []
        while waited_for:
            other = waited_for.pop()
            if other not in rank:
                rank[other] = rank[node]
                waited_for.extend(graph.predecessors(other))
    return rank


class Dispatcher:
    """Hands dbt a node, or a batch of one, only when a thread is free and its pools have room.

    Left alone, dbt hands every ready node to its threads at once, so it runs them as they come.
    The lock of dbt's queue guards all that changes here.
    """

    def __init__(self, task, pool):
        queue = task.job_queue
        self.task, self.threads, self.main_thread = task, task.config.threads, threading.current_thread()
        self.inner, self.running, self.changed = queue.inner, queue.in_progress, queue.some_task_done
        self.dbt_get, self.dbt_submit, self.run_here = queue.get, task._submit, task.call_runner
        nodes = {name: task.manifest.expect(name) for name in queue.graph}
        self.check(nodes)
        self.rank, self.shares = rank_nodes(queue.graph), shares_of(nodes)
        self.ready = {}  # a heap for each distinct share, so that a full pool is passed over in one step
        self.arrived, self.taken, self.chosen = 0, 0, None
        self.batches = collections.Counter()  # of each model, on threads other than its own
        self.waiting, self.stopped = set(), False  # the models that have a batch to place
        for entry in sorted(self.inner.queue):
            self.put(entry)

        # dbt is changed only from here on, where nothing can fail.
        self.inner._put, self.inner._get, self.inner._qsize = self.put, self.pop, self.size
        queue.get, queue.wait_until_something_was_done, task._submit = self.get, self.wait_for_one, self.submit
        if hasattr(pool, "max_microbatch_models"):
            # dbt's guard against the deadlock that submit rules out. It would hold up every node behind such a model.
            pool.max_microbatch_models = self.threads

    def check(self, nodes):
        if type(self.inner) is not PriorityQueue or not isinstance(self.changed, threading.Condition) or self.running != set() or self.threads < 1:
            raise TypeError("its queue is of another kind")
        if not all(len(entry) == 2 and entry[1] in nodes for entry in self.inner.queue):
            raise TypeError("its queue holds other entries")
        if any(getattr(getattr(node, "config", None), "incremental_strategy", None) == "microbatch" for node in nodes.values()):
            # Early releases of 1.9 run such a model on the thread that hands out nodes, so the others would idle.
            if hasattr(self.task, "handle_microbatch_model") or hasattr(self.task, "safe_run_hooks") and not hasattr(self.task, "_submit_batch"):
                raise TypeError("it runs microbatch models in another way")

    def put(self, entry):
        node, self.arrived = entry[1], self.arrived + 1
        heapq.heappush(self.ready.setdefault(self.shares.get(node, ()), []), (self.rank.get(node, len(ORDER)), self.arrived, entry))

    def pop(self):
        self.taken += 1
        return self.chosen

    def size(self):
        return self.arrived - self.taken

    def free_threads(self):
        return self.threads - len(self.running) - sum(self.batches.values())

    def free_slots(self):
        """A model only waits while its batches run, so the first of them has the model's own slots."""
        free = dict(POOLS)
        for node in self.running:
            for pool, slots in self.shares.get(node, ()):
                free[pool] -= slots * max(self.batches[node], 1)
        return free

    @staticmethod
    def fits(share, free):
        return all(slots <= free[pool] for pool, slots in share)

    def startable(self):
        """Returns the shares whose nodes may start now. Batches go first, as they do in dbt."""
        if getattr(self.task, "_raise_next_tick", None) is not None:
            return list(self.ready)  # dbt stops once it has any node
        if self.free_threads() < 1 or any(map(self.can_spread, self.waiting)):
            return []
        free = self.free_slots()
        return [share for share in self.ready if self.fits(share, free)]

    def get(self, *args, **kwargs):
        with self.changed:
            while not (shares := self.startable()):
                self.changed.wait(0.5)
            share = min(shares, key=lambda share: self.ready[share][0])
            self.chosen = heapq.heappop(self.ready[share])[-1]
            if not self.ready[share]:
                del self.ready[share]
            self.running.add(self.chosen[1])  # at once, or a batch could take its place
        return self.dbt_get(*args, **kwargs)

    def wait_for_one(self):
        """dbt's own, which --fail-fast calls, would wait for ever if the last node had just ended."""
        with self.changed:
            if self.inner.unfinished_tasks:
                self.changed.wait()
            return self.inner.unfinished_tasks

    def can_spread(self, model):
        """The model's own thread idles while others run its batches, so it takes two others to gain by it."""
        return self.free_threads() >= (1 if self.batches[model] else 2) and self.fits(self.shares[model], self.free_slots())

    def submit(self, pool, args, callback):
        """A batch goes to a free thread, or else runs on its model's own. So models never wait for each other's threads."""
        if threading.current_thread() is self.main_thread:
            return self.dbt_submit(pool, args, callback)
        model = args[0].node.unique_id
        with self.changed:
            self.waiting.add(model)
            self.changed.wait_for(lambda: self.stopped or not self.batches[model] or self.can_spread(model))
            self.waiting.remove(model)
            self.changed.notify_all()
            if self.stopped:
                return  # dbt drops the batches that have not begun
            spreads = self.can_spread(model)
            if spreads:
                self.batches[model] += 1
        if not spreads:
            return callback(self.run_here(*args))

        def end_batch(result):
            with self.changed:
                self.batches -= collections.Counter([model])
                self.changed.notify_all()
            callback(result)

        return self.dbt_submit(pool, args, end_batch)

    def stop(self):
        with self.changed:
            self.stopped = True
            self.changed.notify_all()
