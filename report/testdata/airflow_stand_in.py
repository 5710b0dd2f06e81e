"""Stands in for the parts of Airflow that weights pass through: tasks, the stored DAG and the scheduler's order.

RULES says how a release holds a task's rule: as "text" (before 2.9), as an "object" (2.9 to 3.1), or as "either" (later).
"""

import enum
import json

RULES = "object"


class WeightRule(str, enum.Enum):
    DOWNSTREAM = "downstream"


class _AbsolutePriorityWeightStrategy:
    pass


class _DownstreamPriorityWeightStrategy:
    pass


class _UpstreamPriorityWeightStrategy:
    pass


class Plugin:
    pass


STRATEGIES = {
    "absolute": _AbsolutePriorityWeightStrategy,
    "downstream": _DownstreamPriorityWeightStrategy,
    "upstream": _UpstreamPriorityWeightStrategy,
    "plugin": Plugin,
}
NAMES = {strategy: name for name, strategy in STRATEGIES.items()}


def validate_and_load_priority_weight_strategy(rule):
    if RULES == "text":
        raise ImportError("this release has no strategies")
    return STRATEGIES[rule]() if isinstance(rule, str) else rule


class Node:
    def get_flat_relative_ids(self, upstream):
        tasks = self.dag.task_dict
        near = self.needs if upstream else [other.task_id for other in tasks.values() if self.task_id in other.needs]
        return set(near).union(*[tasks[other].get_flat_relative_ids(upstream) for other in near])


class Task(Node):
    def __init__(self, task_id, needs=(), weight=1, rule=WeightRule.DOWNSTREAM):
        self.task_id, self.needs, self.priority_weight = task_id, needs, weight
        self.weight_rule = validate_and_load_priority_weight_strategy(rule) if RULES == "object" else rule

    def stored(self):
        rule = self.weight_rule
        return self.priority_weight, rule if RULES != "object" and isinstance(rule, str) else NAMES[type(rule)]


class Mapped(Node):
    def __init__(self, task_id, needs=()):
        self.task_id, self.needs, self.partial_kwargs = task_id, needs, {"priority_weight": 1, "weight_rule": "downstream"}

    @property
    def priority_weight(self):
        return self.partial_kwargs["priority_weight"]

    @property
    def weight_rule(self):
        rule = self.partial_kwargs["weight_rule"]
        return rule if RULES == "text" else validate_and_load_priority_weight_strategy(rule)

    def stored(self):
        return self.priority_weight, str(self.partial_kwargs["weight_rule"])  # as is any object of an unknown type


class DAG:
    def __init__(self, dag_id, *tasks):
        self.dag_id, self.tasks, self.task_dict = dag_id, tasks, {task.task_id: task for task in tasks}
        for task in tasks:
            task.dag = self

    def __repr__(self):
        return self.dag_id


def scheduled(*dags):
    """Stores and loads the DAGs, and lists all their tasks as the scheduler would take them."""
    found = []
    for dag in dags:
        loaded = json.loads(json.dumps({task.task_id: task.stored() for task in dag.tasks}))
        for task_id, (weight, rule) in loaded.items():
            if STRATEGIES[rule] in (_DownstreamPriorityWeightStrategy, _UpstreamPriorityWeightStrategy):
                weight += sum(loaded[other][0] for other in dag.task_dict[task_id].get_flat_relative_ids(rule == "upstream"))
            assert type(weight) is int and abs(weight) < 2**31, weight
            found.append((-weight, task_id))
    return " ".join(f"{task_id}={-weight}" for weight, task_id in sorted(found))
