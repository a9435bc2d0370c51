package org.dualsplit.internal.cluster;

import org.dualsplit.internal.engine.Engine;

class SparkContractTest extends EngineContract {
  @Override
  Engine open() {
    return SparkEngine.launch("local[2]", line -> {});
  }
}
