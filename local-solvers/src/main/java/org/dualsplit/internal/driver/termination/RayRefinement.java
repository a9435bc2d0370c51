package org.dualsplit.internal.driver.termination;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.math.kernel.BlockSparseMatrix;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * Refines a ray whose sums nearly cancel until they cancel to rounding, by the least relative
 * change of its entries. With M the map from the ray v to those sums and D = diag(v²), it runs
 * conjugate gradients on M D Mᵀ λ = M v and takes D Mᵀ λ from v. Where no exact ray is near, v goes
 * to zero.
 */
final class RayRefinement implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * An iteration takes two jobs. The refinement stops after so many that do not halve the residual.
   */
  private static final int MAX_IDLE_ITERATIONS = 40;

  /** Bounds the cost of a refinement that keeps gaining slowly. */
  private static final int MAX_ITERATIONS = 500;

  /** The sums of the own rows or of the home variables, and the search direction over them. */
  private record SumsToCancel(
      boolean ofRows, int length, boolean[] active, double[] scale, double[] direction)
      implements Serializable {
    SumsToCancel(boolean ofRows, int length, int held) {
      this(ofRows, length, new boolean[length], new double[length], new double[held]);
    }

    ProductsWithMagnitudes.SumsWithMagnitudes sums(CertificateSearch search) {
      return ofRows ? search.byRow : search.byVariable;
    }
  }

  private final CommonWorkerState worker;
  private final CertificateSearch search;
  private final CertificateKind kind;
  private final SumsToCancel rows;
  private final SumsToCancel variables;
  private final List<SumsToCancel> sides;

  /** The ray as the iteration found it, and Mᵀ times the direction. */
  private final double[] start;

  private final double[] image;

  private RayRefinement(CertificateSearch search, CertificateKind kind) {
    this.search = search;
    worker = search.worker;
    this.kind = kind;
    LocalProblem problem = worker.problem();
    int width = problem.steps() * worker.lanes();
    rows = new SumsToCancel(true, problem.rows().own() * width, problem.rows().count() * width);
    variables =
        new SumsToCancel(
            false, problem.variables().home() * width, problem.variables().count() * width);
    sides = kind == CertificateKind.INFEASIBILITY ? List.of(variables) : List.of(rows, variables);
    start = new double[kind.length(worker)];
    image = new double[Math.max(rows.direction.length, variables.direction.length)];
  }

  private static RayRefinement of(CertificateSearch search) {
    return Objects.requireNonNull(search.refinement);
  }

  /**
   * Refines the given lanes of the ray that was last tested.
   *
   * @param slight by lane, the fraction of its terms below which a sum must cancel whatever its
   *     sign
   */
  static void run(
      WorkerGroup<CertificateSearch> workers, CertificateKind kind, int[] chosen, double[] slight) {
    int lanes = slight.length;
    boolean[] live = new boolean[lanes];
    for (int k : chosen) {
      live[k] = true;

      workers.defer((search, mailbox) -> activate(search, kind, k, slight[k]));
    }
    double[] last = new double[lanes];
    List<ProgressHistory> histories = Stream.generate(ProgressHistory::new).limit(lanes).toList();
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      double[] now =
          CertificateSearch.multiply(workers.job(), kind)
              .sum((search, mailbox) -> of(search).residuals());
      double[] kept = new double[lanes];
      for (int k = 0; k < lanes; k++) {
        histories.get(k).record(iteration, Math.sqrt(now[k]));
        live[k] &= now[lanes + k] > 0 && !histories.get(k).isStalled(MAX_IDLE_ITERATIONS);
        kept[k] = live[k] && last[k] > 0 ? now[k] / last[k] : 0;
      }
      if (IntStream.range(0, lanes).noneMatch(k -> live[k])) {
        break;
      }
      double[] curvature =
          workers
              .job()
              .then((search, mailbox) -> of(search).sendDirection(kept, mailbox))
              .exchange()
              .sum((search, mailbox) -> of(search).findImage(mailbox));
      double[] step = new double[lanes];
      Arrays.setAll(step, k -> live[k] && curvature[k] > 0 ? now[k] / curvature[k] : 0);
      workers.defer((search, mailbox) -> of(search).move(step));
      last = now;
    }
    workers.defer((search, mailbox) -> of(search).dropVanished(chosen));
  }

  /** Adds the sums that must now cancel to those of earlier passes. */
  private static void activate(
      CertificateSearch search, CertificateKind kind, int lane, double slight) {
    CommonWorkerState worker = search.worker;
    if (search.refinement == null) {
      search.refinement = new RayRefinement(search, kind);
    }
    RayRefinement refinement = search.refinement;
    for (int at = lane; at < refinement.start.length; at += worker.lanes()) {
      refinement.start[at] = search.testedRay[at];
    }
    for (SumsToCancel side : refinement.sides) {
      for (int at = lane; at < side.length; at += worker.lanes()) {
        double value = side.sums(search).value()[at];
        double size = side.sums(search).size()[at];
        side.active[at] |=
            kind.mustCancel(worker, search, side.ofRows, at) || Math.abs(value) <= slight * size;
        side.scale[at] = side.active[at] && size > 0 ? 1 / size : 0;
      }
    }
  }

  /** By lane, the squared norm of the scaled sums, and then how many are still too large. */
  private double[] residuals() {
    int lanes = worker.lanes();
    double[] sums = new double[2 * lanes];
    for (SumsToCancel side : sides) {
      double[] values = side.sums(search).value();
      for (int at = 0; at < side.length; at++) {
        double scaled = side.scale[at] == 0 ? 0 : values[at] * side.scale[at];
        sums[at % lanes] += scaled * scaled;
        sums[lanes + at % lanes] += Math.abs(scaled) > CertificateSums.MAX_LEAK / 2 ? 1 : 0;
      }
    }
    return sums;
  }

  private void sendDirection(double[] kept, Mailbox mailbox) {
    for (SumsToCancel side : sides) {
      double[] values = side.sums(search).value();
      for (int at = 0; at < side.length; at++) {
        double scale = side.scale[at];
        side.direction[at] =
            scale == 0
                ? 0
                : values[at] * scale * scale + kept[at % kept.length] * side.direction[at];
      }
    }
    if (kind == CertificateKind.INFEASIBILITY) {
      worker
          .matrix()
          .multiplyHome(
              BlockSparseMatrix.CoefficientForm.SIGNED, variables.direction, image, worker.lanes());
      ProductsWithMagnitudes.sendPartials(worker, mailbox, image);
    } else {
      ProductsWithMagnitudes.sendMultipliers(worker, rows.direction, mailbox);
    }
  }

  /** Returns, by lane, the direction's product with M D Mᵀ and itself. */
  private double[] findImage(Mailbox mailbox) {
    int lanes = worker.lanes();
    if (kind == CertificateKind.INFEASIBILITY) {
      worker.halo().addPartials(PieceTerm.SIGNED, image, worker.problem().steps() * lanes, mailbox);
    } else {
      ProductsWithMagnitudes.SumsWithMagnitudes scratch = search.byVariable;
      ProductsWithMagnitudes.multiplyTransposed(worker, rows.direction, scratch, mailbox);
      System.arraycopy(scratch.value(), 0, image, 0, start.length);
      ProductsWithMagnitudes.curvature(worker, variables.direction, scratch);
      worker.kernels().add(start.length, 1, scratch.value(), 0, image, 0);
    }
    double[] curvature = new double[lanes];
    for (int at = 0; at < start.length; at++) {
      image[at] *= start[at];
      curvature[at % lanes] += image[at] * image[at];
    }
    return curvature;
  }

  private void move(double[] step) {
    double[] ray = search.testedRay;
    for (int at = 0; at < start.length; at++) {
      ray[at] -= step[at % step.length] == 0 ? 0 : step[at % step.length] * start[at] * image[at];
    }
  }

  /** An entry that changed sign or all but vanished was noise. */
  private void dropVanished(int[] chosen) {
    double[] ray = search.testedRay;
    for (int lane : chosen) {
      for (int at = lane; at < start.length; at += worker.lanes()) {
        ray[at] = ray[at] / start[at] > CertificateSums.NEAR ? ray[at] : 0;
      }
    }
  }
}
