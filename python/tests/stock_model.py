"""Weeks of stock to stores: one model for pandas and PySpark, and the same written as a matrix."""

import itertools

import numpy as np
import pandas as pd
from scipy.optimize import linprog

from dualsplit import Model

RATES = (0.3, 0.8, 2.0)


def stock_model(demand, skus, stores, regions, fair):
    model, cell = Model(), ["store", "sku", "week"]
    ship, keep = (model.variables(name, demand, cell, lower=0) for name in ("ship", "keep"))
    sell = model.variables("sell", demand, cell, lower=0, upper="demand")
    margin, cube, held = (model.data(skus, title, "sku") for title in ("margin", "cube", "held"))
    truck, load = model.data(stores, "truck", "store"), (cube * ship).sum("store", "week")
    freight = model.tiered("freight", load, [(truck, rate) for rate in RATES])
    by_region = freight.join(stores[["store", "region"]]).sum("region")
    model.add("shelf", ship + keep.shift("week") == sell + keep)
    model.add("depot", ship.sum("sku") <= held)
    model.add("budget", by_region <= model.data(regions, "budget", "region"))
    model.add("fair", sell.sum("store", "sku") >= model.data(fair, "least", ["store", "sku"]))
    model.minimise(freight, 0.05 * cube * keep, -margin * sell)
    return model


def stock_frames():
    random = np.random.default_rng(3)
    demand = pd.DataFrame(
        itertools.product(range(4), "abc", range(3)), columns=["store", "sku", "week"]
    )
    demand["demand"] = random.poisson(6, len(demand))
    fair = demand.groupby(["store", "sku"], as_index=False).demand.sum()
    return {
        "demand": demand,
        "skus": pd.DataFrame(
            {"sku": [*"abc"], "margin": [2.0, 5, 8], "cube": [0.5, 2, 4], "held": [50, 90, 45]}
        ),
        "stores": pd.DataFrame(
            {"store": range(4), "truck": [9, 12, 15, 8], "region": [0, 1, 0, 1]}
        ),
        "regions": pd.DataFrame({"region": [0, 1], "budget": [70.0, 150]}),
        "fair": fair.assign(least=fair.demand * 0.3),
    }


def stock_optimum(demand, skus, stores, regions, fair):
    cells = demand.merge(skus).merge(stores)
    trucks = (
        cells[["store", "week", "truck", "region"]]
        .drop_duplicates()
        .merge(pd.DataFrame({"rate": RATES}), "cross")
    )

    def row(ship=0, sell=0, keep=0, freight=0):
        parts = ((ship, cells), (sell, cells), (keep, cells), (freight, trucks))
        return np.concatenate(
            [np.broadcast_to(np.asarray(part, float), len(frame)) for part, frame in parts]
        )

    def at(frame, **keys):
        return 1.0 * (frame[list(keys)] == pd.Series(keys)).all(axis=1)

    shelves = []
    for c in cells.itertuples():
        now, before = (
            at(cells, store=c.store, sku=c.sku, week=week) for week in (c.week, c.week - 1)
        )
        shelves.append(row(now, -now, before - now))
    limits = [(row(at(cells, sku=k.sku)), k.held) for k in skus.itertuples()]
    limits += [
        (row(sell=-at(cells, store=f.store, sku=f.sku)), -f.least) for f in fair.itertuples()
    ]
    limits += [
        (row(freight=trucks.rate * at(trucks, region=r.region)), r.budget)
        for r in regions.itertuples()
    ]
    for t in trucks.itertuples():
        keys = {"store": t.store, "week": t.week}
        limits.append((row(cells.cube * at(cells, **keys), freight=-at(trucks, **keys)), 0))
    bounds = [(0, upper) for upper in row(np.inf, cells.demand, np.inf, trucks.truck)]
    cost = row(0, -cells.margin, 0.05 * cells.cube, trucks.rate)
    return linprog(cost, *zip(*limits, strict=True), shelves, np.zeros(len(shelves)), bounds).fun
