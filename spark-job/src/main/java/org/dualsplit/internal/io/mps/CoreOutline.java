package org.dualsplit.internal.io.mps;

import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * The rows and columns of an MPS file in their order, as the other files of an SMPS problem refer
 * to them.
 *
 * @param sideSet the name of the set of right sides, as {@code rangeSet} is that of the ranges; may
 *     be empty
 * @param fixed true where the file had to be read in fixed format
 */
public record CoreOutline(
    String objective,
    Map<String, CoreRow> rows,
    List<String> columns,
    String sideSet,
    String rangeSet,
    boolean fixed)
    implements Serializable {
  /** NaN stands for what the file has not given. */
  record CoreRow(char type, double side, double range) implements Serializable {}
}
