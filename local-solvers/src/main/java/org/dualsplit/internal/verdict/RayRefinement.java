package org.dualsplit.internal.verdict;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.dualsplit.internal.engine.Crew;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.kernel.Bundles;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.packed.PrimitiveArrays;
import org.dualsplit.internal.part.Part;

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
  private record Side(
      boolean ofRows, int length, boolean[] active, double[] scale, double[] direction)
      implements Serializable {
    Side(boolean ofRows, int length, int held) {
      this(ofRows, length, new boolean[length], new double[length], new double[held]);
    }

    Products.Sums sums(Rays rays) {
      return ofRows ? rays.byRow : rays.byVariable;
    }
  }

  private final Part part;
  private final Rays rays;
  private final Proof proof;
  private final Side rows;
  private final Side variables;
  private final List<Side> sides;

  /** The ray as the iteration found it, and Mᵀ times the direction. */
  private final double[] start;

  private final double[] image;

  private RayRefinement(Rays rays, Proof proof) {
    this.rays = rays;
    part = rays.part;
    this.proof = proof;
    Share share = part.share();
    int width = share.steps() * part.lanes();
    rows = new Side(true, share.rows().own() * width, share.rows().count() * width);
    variables =
        new Side(false, share.variables().home() * width, share.variables().count() * width);
    sides = proof == Proof.INFEASIBILITY ? List.of(variables) : List.of(rows, variables);
    start = new double[proof.length(part)];
    image = new double[Math.max(rows.direction.length, variables.direction.length)];
  }

  private static RayRefinement of(Rays rays) {
    return Objects.requireNonNull(rays.refinement);
  }

  /**
   * Refines the given lanes of the ray that was last tested.
   *
   * @param slight by lane, the share of its terms below which a sum must cancel whatever its sign
   */
  static void run(Crew<Rays> crew, Proof proof, int[] chosen, double[] slight) {
    int lanes = slight.length;
    boolean[] live = new boolean[lanes];
    for (int k : chosen) {
      live[k] = true;

      crew.defer((rays, mail) -> activate(rays, proof, k, slight[k]));
    }
    double[] last = new double[lanes];
    double[] least = PrimitiveArrays.filledDoubles(lanes, Double.POSITIVE_INFINITY);
    int[] gainedAt = new int[lanes];
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      double[] now = Rays.multiply(crew.job(), proof).sum((rays, mail) -> of(rays).residuals());
      double[] kept = new double[lanes];
      for (int k = 0; k < lanes; k++) {
        if (now[k] < 0.25 * least[k]) {
          least[k] = now[k];
          gainedAt[k] = iteration;
        }
        live[k] &= now[lanes + k] > 0 && iteration - gainedAt[k] < MAX_IDLE_ITERATIONS;
        kept[k] = live[k] && last[k] > 0 ? now[k] / last[k] : 0;
      }
      if (IntStream.range(0, lanes).noneMatch(k -> live[k])) {
        break;
      }
      double[] curvature =
          crew.job()
              .then((rays, mail) -> of(rays).sendDirection(kept, mail))
              .exchange()
              .sum((rays, mail) -> of(rays).findImage(mail));
      double[] step = new double[lanes];
      Arrays.setAll(step, k -> live[k] && curvature[k] > 0 ? now[k] / curvature[k] : 0);
      crew.defer((rays, mail) -> of(rays).move(step));
      last = now;
    }
    crew.defer((rays, mail) -> of(rays).dropVanished(chosen));
  }

  /** Adds the sums that must now cancel to those of earlier passes. */
  private static void activate(Rays rays, Proof proof, int lane, double slight) {
    Part part = rays.part;
    if (rays.refinement == null) {
      rays.refinement = new RayRefinement(rays, proof);
    }
    RayRefinement refinement = rays.refinement;
    for (int at = lane; at < refinement.start.length; at += part.lanes()) {
      refinement.start[at] = rays.trial[at];
    }
    for (Side side : refinement.sides) {
      for (int at = lane; at < side.length; at += part.lanes()) {
        double value = side.sums(rays).value()[at];
        double size = side.sums(rays).size()[at];
        side.active[at] |=
            proof.mustCancel(part, rays, side.ofRows, at) || Math.abs(value) <= slight * size;
        side.scale[at] = side.active[at] && size > 0 ? 1 / size : 0;
      }
    }
  }

  /** By lane, the squared norm of the scaled sums, and then how many are still too large. */
  private double[] residuals() {
    int lanes = part.lanes();
    double[] sums = new double[2 * lanes];
    for (Side side : sides) {
      double[] values = side.sums(rays).value();
      for (int at = 0; at < side.length; at++) {
        double scaled = side.scale[at] == 0 ? 0 : values[at] * side.scale[at];
        sums[at % lanes] += scaled * scaled;
        sums[lanes + at % lanes] += Math.abs(scaled) > Tally.MAX_LEAK / 2 ? 1 : 0;
      }
    }
    return sums;
  }

  private void sendDirection(double[] kept, Mail mail) {
    for (Side side : sides) {
      double[] values = side.sums(rays).value();
      for (int at = 0; at < side.length; at++) {
        double scale = side.scale[at];
        side.direction[at] =
            scale == 0
                ? 0
                : values[at] * scale * scale + kept[at % kept.length] * side.direction[at];
      }
    }
    if (proof == Proof.INFEASIBILITY) {
      part.coupling().homeActivity(Bundles.Form.SIGNED, variables.direction, image, part.lanes());
      Products.sendPartials(part, mail, image);
    } else {
      part.halo().sendCopies(rows.direction, part.share().steps() * part.lanes(), mail);
    }
  }

  /** Returns, by lane, the direction's product with M D Mᵀ and itself. */
  private double[] findImage(Mail mail) {
    int lanes = part.lanes();
    if (proof == Proof.INFEASIBILITY) {
      Products.addPartials(part, mail, image);
    } else {
      Products.Sums scratch = rays.byVariable;
      Products.pull(part, rows.direction, scratch, mail);
      System.arraycopy(scratch.value(), 0, image, 0, start.length);
      Products.curvature(part, variables.direction, scratch);
      part.kernels().add(start.length, 1, scratch.value(), 0, image, 0);
    }
    double[] curvature = new double[lanes];
    for (int at = 0; at < start.length; at++) {
      image[at] *= start[at];
      curvature[at % lanes] += image[at] * image[at];
    }
    return curvature;
  }

  private void move(double[] step) {
    double[] ray = rays.trial;
    for (int at = 0; at < start.length; at++) {
      ray[at] -= step[at % step.length] == 0 ? 0 : step[at % step.length] * start[at] * image[at];
    }
  }

  /** An entry that changed sign or all but vanished was noise. */
  private void dropVanished(int[] chosen) {
    double[] ray = rays.trial;
    for (int lane : chosen) {
      for (int at = lane; at < start.length; at += part.lanes()) {
        ray[at] = ray[at] / start[at] > Tally.NEAR ? ray[at] : 0;
      }
    }
  }
}
