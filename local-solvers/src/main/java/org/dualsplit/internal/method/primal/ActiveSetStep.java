package org.dualsplit.internal.method.primal;

import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.method.LoadedScenarios;
import org.dualsplit.internal.problem.LocalProblem;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/** Small blocks of cross terms with bounds, minimised exactly by a primal active-set method. */
record ActiveSetStep(LocalProblem problem, List<int[]> blocks) implements PrimalStep {
  @Override
  public void minimise(LagrangianMinimiser primal, int lanes) {
    ActiveSetSolver search = new ActiveSetSolver(problem.cross(), primal, lanes);
    for (int[] block : blocks) {
      for (int k = 0; k < lanes; k++) {
        search.run(block, k);
      }
    }
  }

  @Override
  public void addCost(LagrangianMinimiser primal, int lanes, double[] cost) {
    for (int[] block : blocks) {
      for (int i = 0; i < block.length && block[0] < problem.variables().home(); i++) {
        for (int k = 0; k < lanes; k++) {
          cost[k] +=
              0.5
                  * primal.x[block[i] * lanes + k]
                  * problem.cross().dot(block[i], primal.x, lanes, k);
        }
      }
    }
  }

  private static final class ActiveSetSolver {
    private final SparseMatrix cross;
    private final LagrangianMinimiser primal;
    private final int lanes;
    private final LinearSolverDense<DMatrixRMaj> solver = LinearSolverFactory_DDRM.chol(1);
    private final DMatrixRMaj matrix = new DMatrixRMaj(1, 1);
    private final DMatrixRMaj side = new DMatrixRMaj(1, 1);
    private final DMatrixRMaj step = new DMatrixRMaj(1, 1);
    private final boolean[] pinned = new boolean[HessianBlocks.MAX_DENSE];
    private final int[] free = new int[HessianBlocks.MAX_DENSE];

    ActiveSetSolver(SparseMatrix cross, LagrangianMinimiser primal, int lanes) {
      this.cross = cross;
      this.primal = primal;
      this.lanes = lanes;
    }

    void run(int[] block, int lane) {
      LoadedScenarios data = primal.data;
      for (int i = 0; i < block.length; i++) {
        int at = block[i] * lanes + lane;
        primal.x[at] = ScalarFunctions.clip(primal.previous[at], data.lower[at], data.upper[at]);
        pinned[i] = primal.x[at] == data.lower[at] || primal.x[at] == data.upper[at];
      }
      // Each pass lowers the cost or pins a variable; the cap only guards against rounding.
      for (int pass = 0; pass < 10 * block.length; pass++) {
        if (descend(block, lane) && !release(block, lane)) {
          break;
        }
      }
      for (int j : block) {
        primal.previous[j * lanes + lane] = primal.x[j * lanes + lane];
      }
    }

    private double gradient(int variable, int lane) {
      int at = variable * lanes + lane;
      return primal.curvature[at] * primal.x[at]
          + primal.dualSlope[at]
          - primal.offset[at]
          + cross.dot(variable, primal.x, lanes, lane);
    }

    /** Moves towards the minimum over the free variables; true if it got there. */
    private boolean descend(int[] block, int lane) {
      int count = 0;
      for (int i = 0; i < block.length; i++) {
        if (!pinned[i]) {
          free[count++] = block[i];
        }
      }
      if (count == 0) {
        return true;
      }
      matrix.reshape(count, count);
      matrix.zero();
      side.reshape(count, 1);
      for (int i = 0; i < count; i++) {
        matrix.set(i, i, primal.curvature[free[i] * lanes + lane]);
        side.set(i, -gradient(free[i], lane));
        for (int e = cross.start()[free[i]]; e < cross.start()[free[i] + 1]; e++) {
          int other = Arrays.binarySearch(free, 0, count, cross.index()[e]);
          if (other >= 0) {
            matrix.set(i, other, cross.value()[e]);
          }
        }
      }
      if (!solver.setA(matrix)) {
        throw new IllegalStateException("a Hessian block lost its definiteness");
      }
      solver.solve(side, step);
      double reach = 1;
      int blocking = -1;
      for (int i = 0; i < count; i++) {
        double room =
            (boundTowards(free[i] * lanes + lane, step.get(i)) - primal.x[free[i] * lanes + lane])
                / step.get(i);
        if (step.get(i) != 0 && room < reach) {
          reach = room;
          blocking = i;
        }
      }
      for (int i = 0; i < count; i++) {
        int at = free[i] * lanes + lane;
        double moved =
            i == blocking ? boundTowards(at, step.get(i)) : primal.x[at] + reach * step.get(i);
        primal.x[at] = ScalarFunctions.clip(moved, primal.data.lower[at], primal.data.upper[at]);
      }
      if (blocking >= 0) {
        pinned[Arrays.binarySearch(block, free[blocking])] = true;
      }
      return blocking < 0;
    }

    private double boundTowards(int at, double direction) {
      return direction > 0 ? primal.data.upper[at] : primal.data.lower[at];
    }

    /** Frees the pinned variable that gains most by moving; false if none does. */
    private boolean release(int[] block, int lane) {
      int best = -1;
      double most = 0;
      for (int i = 0; i < block.length; i++) {
        int at = block[i] * lanes + lane;
        double gradient = pinned[i] ? gradient(block[i], lane) : 0;
        double gain = gradient * gradient / primal.curvature[at];
        if (gain > most && boundTowards(at, -gradient) != primal.x[at]) {
          most = gain;
          best = i;
        }
      }
      if (best >= 0) {
        pinned[best] = false;
      }
      return best >= 0;
    }
  }
}
