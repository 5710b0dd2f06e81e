def parse_slots(amount):
    """Reads a whole number, or a size such as 7.2GB."""
    match = re.fullmatch(r"([\d.]+(?:e[+-]?\d+)?)\s*(?:([kmgtp])(ib|b)?|b|bytes?)?", str(amount).lower())
    if not match:
        raise ValueError(f"{amount!r} is not a whole number, nor a size")
    number, prefix, suffix = match.groups()
    return round(float(number) * (1024 if suffix == "ib" else 1000) ** " kmgtp".index(prefix or " "))


def stated_uses(node):
    """Returns the slots that a node's meta.ordo asks for now, which the plan may not have seen."""
    metas = getattr(getattr(node, "config", None), "meta", None), getattr(node, "meta", None)
    limits = next((meta["ordo"] for meta in metas if meta and meta.get("ordo")), {})
    amounts = {}
    if limits.get("pool") or "slots" in limits:
        amounts[limits.get("pool") or "default_pool"] = limits.get("slots", 1)
    amounts.update(limits.get("uses") or {})
    return {str(pool): parse_slots(amount) for pool, amount in amounts.items() if amount is not None}


def shares_of(nodes):
    """Gives each node its pairs of pool and slots: the larger of what is planned and what is stated, and at most the pool."""
    shares, unknown = {}, set()
    for name, node in nodes.items():
        uses = dict(USES.get(name, {}))
        try:
            stated = {} if getattr(node, "is_ephemeral_model", False) else stated_uses(node)
        except (AttributeError, TypeError, ValueError) as error:
            stated = {}
            warn(f"the meta.ordo of {name} was passed over: {error}")
        for pool, slots in stated.items():
            if pool not in POOLS:
                unknown.add(pool)
                continue
            if slots > POOLS[pool]:
                warn(f"{name} asks for more than the pool {pool} holds, so it takes all of it")
            uses[pool] = min(max(slots, uses.get(pool, 0)), POOLS[pool])
        shares[name] = tuple(sorted(uses.items()))
    for pool in sorted(unknown):
        warn(f"the plan has no pool {pool}, so it limits nothing; plan anew with --pool {pool}=N")
    return shares
