package org.dualsplit.internal.spark.engine;

import org.apache.spark.SparkContext;
import org.dualsplit.internal.runtime.Engine;
import org.junit.jupiter.api.AfterAll;

/** Spark's cache has no room, and the session's serialiser takes only registered classes. */
class NoCacheContractTest extends EngineContract {
  private SparkContext context;

  @Override
  Engine open() {
    context =
        new SparkContext(
            SparkSettings.conf("local[2]")
                .set("spark.memory.fraction", "0.0001")
                .set("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
                .set("spark.kryo.registrationRequired", "true"));
    return SparkEngine.in(context, line -> {});
  }

  @AfterAll
  void stopContext() {
    context.stop();
  }
}
