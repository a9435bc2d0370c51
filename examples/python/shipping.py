"""Allocates plants' capacity to customers at least cost, and prices each plant's capacity.

spark-submit --master URL --jars dualsplit.jar shipping.py INPUT OUTPUT
"""

import sys

from pyspark.sql import SparkSession

import dualsplit

source, out = sys.argv[1:]
spark = SparkSession.builder.appName("shipping").getOrCreate()
lanes = spark.read.csv(
    f"{source}/lanes.csv", "plant string, customer string, cost double", header=True
)
plants = spark.read.csv(f"{source}/plants.csv", "plant string, capacity double", header=True)
customers = spark.read.csv(f"{source}/customers.csv", "customer string, demand double", header=True)

model = dualsplit.Model()
ship = model.variables("ship", lanes, ["plant", "customer"], lower=0)
model.add("capacity", ship.sum("plant") <= model.data(plants, "capacity", "plant"))
model.add("demand", ship.sum("customer") >= model.data(customers, "demand", "customer"))
model.minimise(ship * model.data(lanes, "cost", ["plant", "customer"]))

answer = model.solve()
print(f"{answer.status}: cost {answer.objective:.2f}")
if answer.status != "optimal":
    sys.exit(1)
plants.join(answer.prices("capacity"), "plant").write.parquet(f"{out}/plants")
answer.value(ship).write.parquet(f"{out}/shipments")
