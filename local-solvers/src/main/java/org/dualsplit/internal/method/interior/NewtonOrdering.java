package org.dualsplit.internal.method.interior;

import java.util.Arrays;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.kkt.DistributedFactor;
import org.dualsplit.internal.method.kkt.FactorAnalysis;
import org.dualsplit.internal.method.presolve.ScaledProblem;
import org.dualsplit.internal.runtime.Holder;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * A worker's ordering of the Newton system, and the factor that is allocated for it. Attempts and
 * scenarios share it for as long as presolve leaves them the same pattern.
 */
final class NewtonOrdering implements SizedState {
  private static final long serialVersionUID = 1;

  // The pattern that it was made for.
  private final int[] columnStart;
  private final int[] rows;
  private final int[] crossIndex;
  private final int[] crossStart;
  private final long[] sharedId;

  private final int[] nodeOfVariable;
  final Holder<FactorAnalysis> analysis = new Holder<>();
  final Holder<DistributedFactor> factor = new Holder<>();

  /** Variables with longer columns than given are kept as nodes. */
  NewtonOrdering(ScaledProblem problem, double maxColumnLength, Kernels kernels) {
    columnStart = problem.columns.start();
    rows = problem.columns.index();
    crossStart = problem.cross.start();
    crossIndex = problem.cross.index();
    sharedId = problem.sharedId;
    nodeOfVariable = NormalEquations.keptNodes(problem, maxColumnLength);
    analysis.set(
        new FactorAnalysis(NormalEquations.pattern(problem, nodeOfVariable), sharedId, kernels));
  }

  boolean fits(ScaledProblem problem) {
    return Arrays.equals(columnStart, problem.columns.start())
        && Arrays.equals(rows, problem.columns.index())
        && Arrays.equals(crossStart, problem.cross.start())
        && Arrays.equals(crossIndex, problem.cross.index())
        && Arrays.equals(sharedId, problem.sharedId);
  }

  /** See {@link FactorAnalysis#allocate}. */
  void allocate(FactorAnalysis.FactorCost cost, Mailbox mailbox) {
    factor.set(
        analysis
            .take()
            .allocate(cost, PrimitiveArrays.range(sharedId.length), nodeOfVariable, mailbox));
  }

  NormalEquations equations(ScaledProblem problem) {
    return new NormalEquations(problem, nodeOfVariable, factor.get());
  }

  @Override
  public long bytes() {
    return analysis.bytes() + factor.bytes() + 4L * nodeOfVariable.length;
  }
}
