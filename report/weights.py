"""Priority weights that make Airflow start waiting tasks in the planned order.

Put this file beside your DAG, and call set_weights(dag) once its tasks are defined.
"""

import logging

LARGEST = 2**31 - 1  # that Airflow's database holds
STOCK_RULES = {
    "_AbsolutePriorityWeightStrategy": "absolute",
    "_DownstreamPriorityWeightStrategy": "downstream",
    "_UpstreamPriorityWeightStrategy": "upstream",
}


def set_weights(dag, highest=None):
    """Gives the tasks absolute weights, none above highest. On any trouble the DAG stays as it is."""
    try:
        changes = [(task, weight, _absolute_rule(task)) for task, weight in _weights(dag, highest)]
    except Exception as trouble:  # a DAG that fails to import does not run at all
        logging.getLogger(__name__).warning("%s keeps its own weights: %s", dag, trouble)
        return
    for task, weight, rule in changes:
        if _is_mapped(task):  # its setter would make an object of the rule
            task.partial_kwargs.update(priority_weight=weight, weight_rule=rule)
        else:
            task.priority_weight, task.weight_rule = weight, rule


def _weights(dag, highest):
    """Weights rise from the plan's last task to its first. None falls, since other DAGs' tasks compete by them too."""
    ranks = _ranks(dag)
    tasks = [task for task in dag.tasks if _rule(task) in STOCK_RULES.values()]
    own = {task.task_id: _own_weight(dag, task) for task in tasks}

    def urgency(task):
        if task.task_id in ranks:
            return ranks[task.task_id], 0, task.task_id
        waiting = task.get_flat_relative_ids(upstream=False)  # a new task goes just before these
        return max([0] + [ranks.get(other, 0) for other in waiting]), len(waiting), task.task_id

    weights, weight = [], 0
    for task in sorted(tasks, key=urgency):
        weight = max(weight + 1, ranks.get(task.task_id, 0), own[task.task_id])
        weights.append((task, weight))
    if highest is None:
        heaviest = max(own.values(), default=1)
        highest = heaviest if heaviest < 1 else LARGEST  # a DAG that was put below all others stays there
    excess = max(weight - min(int(highest), LARGEST), 0)
    return [(task, max(weight - excess, -LARGEST)) for task, weight in weights]


def _ranks(dag):
    """Counts back from the end of the plan, for the planned DAG of this name, or else the one most like it."""
    plans = {}
    for step, planned in enumerate(ORDER):
        name, _, task_id = planned.rpartition("/")
        plans.setdefault(name, {})[task_id] = len(ORDER) - step
    if dag.dag_id in plans:
        return plans[dag.dag_id]
    ids = {task.task_id for task in dag.tasks}
    closest = max(plans.values(), key=lambda plan: len(ids & set(plan)) / len(ids | set(plan)))
    if 2 * len(ids & set(closest)) <= min(len(ids), len(closest)):
        raise LookupError("the plan is for other tasks")
    return closest


def _rule(task):
    rule = task.weight_rule
    return getattr(rule, "value", rule) if isinstance(rule, str) else STOCK_RULES.get(type(rule).__name__)


def _own_weight(dag, task):
    """Returns the weight that the scheduler would go by without this module."""
    others = [] if _rule(task) == "absolute" else task.get_flat_relative_ids(upstream=_rule(task) == "upstream")
    return task.priority_weight + sum(dag.task_dict[other].priority_weight for other in others)


def _is_mapped(task):
    return hasattr(task, "partial_kwargs")


def _absolute_rule(task):
    """From Airflow 2.9, a task can be stored only with an object as its rule, and a mapped one loaded only with text."""
    if _is_mapped(task) or isinstance(task.weight_rule, str):
        return "absolute"
    from airflow.task.priority_strategy import validate_and_load_priority_weight_strategy

    return validate_and_load_priority_weight_strategy("absolute")


# PLAN
