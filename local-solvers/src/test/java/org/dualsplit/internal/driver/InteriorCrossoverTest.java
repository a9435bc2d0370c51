package org.dualsplit.internal.driver;

import org.dualsplit.internal.problem.Settings;

/** The same cases where a method is named, so that the interior method does the crossover. */
class InteriorCrossoverTest extends CrossoverTest {
  @Override
  Settings on(int partitions) {
    return super.on(partitions).withMethod(Settings.Method.INTERIOR, Settings.Metric.AUTO);
  }
}
