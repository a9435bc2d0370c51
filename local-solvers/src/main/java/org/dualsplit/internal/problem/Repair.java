package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.List;

/**
 * One partition's part of the least loosening that makes a scenario feasible.
 *
 * @param changes how far outwards each bound moves
 * @param prices by own row and step, those of the problem that finds the least cost; they prove it
 *     least
 */
public record Repair(List<Conflict> changes, double[] prices) implements Serializable {
  public static final Repair NONE = new Repair(List.of(), new double[0]);
}
