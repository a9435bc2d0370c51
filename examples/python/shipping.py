"""Allocates plants' capacity to customers at least cost, and prices each plant's capacity.

spark-submit --master URL --jars dualsplit.jar shipping.py INPUT OUTPUT
"""

import sys

from pyspark.sql import SparkSession
from pyspark.sql import functions as F

import dualsplit.spark

source, out = sys.argv[1:]
spark = SparkSession.builder.appName("shipping").getOrCreate()
lanes = spark.read.csv(
    f"{source}/lanes.csv", "plant string, customer string, cost double", header=True
)
plants = spark.read.csv(f"{source}/plants.csv", "plant string, capacity double", header=True)
customers = spark.read.csv(f"{source}/customers.csv", "customer string, demand double", header=True)

lane = F.struct("plant", "customer")
tables = {
    "variables": lanes.select(
        lane.alias("name"),
        F.col("customer").alias("subsystem"),
        F.col("cost").alias("linear"),
        F.lit(0.0).alias("lower"),
    ),
    "constraints": plants.toDF("name", "upper").unionByName(
        customers.toDF("name", "lower"), allowMissingColumns=True
    ),
    "coefficients": lanes.select(
        F.explode(F.array("plant", "customer")).alias("constraint"),
        lane.alias("variable"),
        F.lit(1.0).alias("value"),
    ),
}

with dualsplit.spark.solve(spark, tables) as result:
    outcome = result.results.first()
    print(f"{outcome.status}: cost {outcome.objective:.2f}")
    if outcome.status != "optimal":
        sys.exit(1)
    prices = result.prices.select(F.col("name").alias("plant"), "price")
    plants.join(prices, "plant").write.parquet(f"{out}/plants")
    result.solution.select("name.*", "value").write.parquet(f"{out}/shipments")
