package org.dualsplit.internal.spark.engine;

import org.dualsplit.internal.runtime.Engine;

class SparkContractTest extends EngineContract {
  @Override
  Engine open() {
    return SparkEngine.launch("local[2]", false, line -> {});
  }
}
