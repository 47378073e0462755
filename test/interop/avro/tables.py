"""Reads tables and the Avro files made of them, for tables.test.ts: with DuckDB, with fastavro and with Spark."""

import datetime
import decimal
import glob
import json
import os
import sys

import duckdb
import duckdb_extension_avro
import fastavro
from pyspark.sql import SparkSession


def plain(value):
    """A value as JSON, with its Python type. The double 1.0 is not the integer 1."""
    if value is None:
        return None
    if isinstance(value, datetime.datetime):
        return "time " + value.isoformat()
    if isinstance(value, decimal.Decimal):
        return "decimal " + format(value.normalize(decimal.Context(prec=50)), "f")
    return "%s %s" % (type(value).__name__, value)


def columns_of(rows, width):
    return [[plain(row[index]) for row in rows] for index in range(width)]


def with_duckdb(database, sql, *parameters):
    relation = database.sql(sql, params=list(parameters))
    return {"types": [str(each) for each in relation.types], "columns": columns_of(relation.fetchall(), len(relation.types))}


def run(database, spark, job):
    with open(job["avro"], "rb") as file:
        rows = [list(row.values()) for row in fastavro.reader(file)]
    frame = spark.read.format("avro").load(job["avro"])
    # DuckDB finds the types by itself. It is told only what its defaults lack, such as the markers.
    sniffed = "select * from read_csv(?, header = true, sample_size = -1, nullstr = ?%s)" % job["options"]
    return {
        "table": with_duckdb(database, sniffed, job["table"], job["markers"]),
        "duckdb": with_duckdb(database, "select * from read_avro(?)", job["avro"]),
        "fastavro": columns_of(rows, len(rows[0])),
        "spark": columns_of(frame.collect(), len(frame.columns)),
    }


def start_spark():
    builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
    for name in ("host", "bindAddress"):
        builder = builder.config("spark.driver." + name, "127.0.0.1")
    return builder.config("spark.driver.extraJavaOptions", "-XX:TieredStopAtLevel=1").getOrCreate()


def main():
    database = duckdb.connect(config={"autoinstall_known_extensions": False})
    folder = os.path.dirname(duckdb_extension_avro.__file__)
    database.load_extension(glob.glob(folder + "/extensions/*/avro.duckdb_extension")[0])
    spark = start_spark()
    results = {name: run(database, spark, job) for name, job in json.load(sys.stdin).items()}
    spark.stop()
    with open(sys.argv[1], "w") as file:
        json.dump(results, file)


main()
