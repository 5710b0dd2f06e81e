# A test that fails or warns has still run in full.
STATUSES = {"success": "done", "partial success": "done", "pass": "done", "warn": "done", "fail": "done",
            "error": "failed", "runtime error": "failed", "skipped": "skipped"}


def records_of(task, began):
    threads = {}
    for result in task.node_results:
        started = result.timing[0].started_at.replace(tzinfo=began.tzinfo) if result.timing else began
        if str(result.status) in STATUSES and not result.node.unique_id.startswith("operation."):
            yield {"version": 1, "run": began.strftime("%Y-%m-%dT%H:%M:%S.%fZ"), "task": result.node.unique_id,
                   "status": STATUSES[str(result.status)], "worker": threads.setdefault(result.thread_id, len(threads)),
                   "start": max((started - began).total_seconds(), 0), "seconds": result.execution_time,
                   "workers": task.config.threads, "target": task.config.target_name}


def read_history(path):
    """Passes over the lines that are no records, such as one that a crash has torn."""
    if not os.path.exists(path):
        return
    with open(path, encoding="utf-8-sig", errors="replace") as file:
        for line in file:
            try:
                entry = json.loads(line)
            except ValueError:
                continue
            if isinstance(entry, dict) and entry.keys() >= {"run", "task", "status", "seconds"}:
                yield entry


def write_history(path, records):
    os.makedirs(os.path.dirname(path), exist_ok=True)
    draft = f"{path}.{os.getpid()}"
    with open(draft, "w", encoding="utf-8") as file:
        file.writelines(json.dumps(entry) + "\n" for entry in records)
    os.replace(draft, path)


def evidence(records):
    """Names the runs on either side of the last four different changes in the number of threads. They alone show the capacity."""
    runs = collections.defaultdict(list)
    for entry in records:
        if entry["status"] == "done":
            runs[entry["run"]].append(entry)
    largest = max(map(len, runs.values()), default=0)
    telling = [(name, run[0].get("workers") or len({entry.get("worker") for entry in run}))
               for name, run in runs.items() if 4 * len(run) >= largest]
    changes = {}
    for (earlier, before), (later, after) in reversed(list(zip(telling, telling[1:]))):
        if before != after and len(changes) < 4:
            changes.setdefault(frozenset((before, after)), (earlier, later))
    return set(itertools.chain(*changes.values()))


def recent(records):
    """Keeps what ordo apply keeps: the evidence, and ten records of each status for each node of the last 100 runs."""
    whole, runs, current, count, kept = evidence(records), set(), set(), collections.Counter(), []
    for entry in reversed(records):
        runs.add(entry["run"])
        if len(runs) <= 100:
            current.add(entry["task"])
        count[entry["task"], entry["status"]] += 1
        if entry["run"] in whole or entry["task"] in current and count[entry["task"], entry["status"]] <= 10:
            kept.append(entry)
    return kept[::-1]


def usual_work(records):
    seconds = collections.defaultdict(list)
    for entry in records:
        if entry["status"] == "done":
            seconds[entry["task"]].append(entry["seconds"])
    return sum(map(statistics.median, seconds.values()))


def leads(own, shown):
    """Says whether a target's records should be the ones that ordo solve finds in the folder itself."""
    named = [entry for entry in shown if "target" in entry]
    if named:
        return named[-1]["target"] == own[-1]["target"] or usual_work(own) > 2 * usual_work(named)
    return 2 * usual_work(own) >= usual_work(shown)  # records without a target are taken for its own, unless it is far quicker


def record(task, began):
    """Adds the times of a real run to its target's history. history.jsonl shows that of the target with the most work."""
    args = task.args
    if args.which not in ("build", "run", "seed", "snapshot", "test", "retry") or getattr(args, "empty", None) or getattr(args, "sample", None):
        return
    new = list(records_of(task, began))
    if not new:
        return
    own_path = os.path.join(STATE, "targets", quote(task.config.target_name, safe="") + ".jsonl")
    own = recent([*read_history(own_path), *new])
    write_history(own_path, own)
    shown_path = os.path.join(STATE, "history.jsonl")
    shown = list(read_history(shown_path))
    if leads(own, shown):
        unnamed = [entry for entry in shown if "target" not in entry]
        write_history(shown_path, recent(sorted(unnamed + own, key=lambda entry: entry["run"])))
