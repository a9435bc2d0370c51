package org.dualsplit.internal.model;

import java.io.Serializable;

/**
 * One of several bounds that cannot all hold.
 *
 * @param cell an own row or home variable, times the steps, plus the step
 * @param change how far outwards this bound alone must move to end the conflict
 */
public record Conflict(boolean ofRow, int cell, boolean upper, double change)
    implements Serializable {
  public String kind() {
    return ofRow ? "constraint" : "variable";
  }

  public String side() {
    return upper ? "upper" : "lower";
  }

  public String name(Share share) {
    return (ofRow ? share.rows().names() : share.variables().names()).get(cell / share.steps());
  }

  /** The step of a control problem, as users count it. */
  public int step(Share share) {
    return cell % share.steps()
        + (ofRow || share.variables().state()[cell / share.steps()] ? 1 : 0);
  }
}
