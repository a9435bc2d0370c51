package org.dualsplit.internal.spark.engine;

import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;

class ThreadContractTest extends EngineContract {
  @Override
  Engine open() {
    return new ThreadEngine(2);
  }
}
