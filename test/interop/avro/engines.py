"""Runs every job of spark.test.ts in one Spark session, and prints what each gave as JSON."""

import datetime
import decimal
import glob
import json
import sys

import fastavro
from pyspark.sql import Row, SparkSession

EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.timezone.utc)


def plain(value):
    """A value as JSON, with the Python type of each number in its text."""
    if isinstance(value, Row):
        value = value.asDict()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, (bytes, bytearray)):
        return "bytes " + value.hex()
    if isinstance(value, datetime.datetime):
        return "time %d" % ((value.astimezone(datetime.timezone.utc) - EPOCH) // datetime.timedelta(microseconds=1))
    if isinstance(value, decimal.Decimal):
        return "decimal " + format(value.normalize(decimal.Context(prec=50)), "f")
    if isinstance(value, int) and not isinstance(value, bool):
        return "integer %d" % value
    return value


def run(spark, job):
    frame = None
    if "read" in job:
        frame = spark.read.format("avro").load(job["read"])
        frame.createOrReplaceTempView("rows")
    if "sql" in job:
        frame = spark.sql(job["sql"])
    result = {"types": {field.name: field.dataType.simpleString() for field in frame.schema}}
    if "write" in job:
        frame.coalesce(1).write.format("avro").options(**job.get("options", {})).save(job["write"])
    else:
        result["rows"] = plain(frame.collect())
    return result


def with_fastavro(job):
    rows = []
    for path in sorted(glob.glob(job["read"] + "/*.avro")):
        with open(path, "rb") as file:
            reader = fastavro.reader(file)
            rows += reader
    if "write" not in job:
        return {"rows": plain(rows)}
    with open(job["write"], "wb") as file:
        fastavro.writer(file, reader.writer_schema, rows, codec="deflate")
    return {}


def main():
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.codegen.wholeStage": "false",
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.shuffle.partitions": "1",
    }
    spark = SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()
    spark.sparkContext.setLogLevel("OFF")
    results = {}
    for name, job in json.load(sys.stdin).items():
        try:
            results[name] = with_fastavro(job) if job.get("fastavro") else run(spark, job)
        except Exception as error:
            results[name] = {"error": str(error)[:600]}
    spark.stop()
    with open(sys.argv[1], "w") as file:
        json.dump(results, file)


main()
