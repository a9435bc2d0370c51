package org.dualsplit.internal.method.kkt;

import java.io.Serializable;
import java.util.List;
import org.dualsplit.internal.runtime.SizedState;

/**
 * The matrix P in Q = A P Aᵀ, over the variables held and their steps: H⁻¹ or M11 in the paper.
 *
 * @param weight P's diagonal; 0 for the variables of a block
 */
public record InverseHessian(double[] weight, List<DenseBlock> blocks) implements SizedState {
  /**
   * A dense block Z Zᵀ of P.
   *
   * @param variables as variable · steps + step
   * @param root the columns of Z, one after another
   */
  public record DenseBlock(int[] variables, double[] root) implements Serializable {
    public int rank() {
      return root.length / variables.length;
    }
  }

  /** out = P in. */
  public void multiply(double[] in, double[] out) {
    for (int j = 0; j < weight.length; j++) {
      out[j] = weight[j] * in[j];
    }
    for (DenseBlock block : blocks) {
      int size = block.variables().length;
      for (int at = 0; at < block.root().length; at += size) {
        double along = 0;
        for (int j = 0; j < size; j++) {
          along += block.root()[at + j] * in[block.variables()[j]];
        }
        for (int j = 0; j < size; j++) {
          out[block.variables()[j]] += along * block.root()[at + j];
        }
      }
    }
  }

  @Override
  public long bytes() {
    return 8L * weight.length;
  }
}
