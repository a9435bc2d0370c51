package org.dualsplit.internal.verdict;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.kernel.Bundles;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.packed.Doubles;
import org.dualsplit.internal.part.Crew;
import org.dualsplit.internal.part.Part;

/**
 * Makes the sums of a ray that nearly cancel do so to rounding, by the least relative change of its
 * entries. With M the map from the ray v to those sums and D = diag(v²), it runs conjugate
 * gradients on M D Mᵀ λ = M v and takes D Mᵀ λ from v. Where the leak is real, no ray is left.
 */
final class RayRefinement implements Serializable {
  private static final long serialVersionUID = 1;

  /** An iteration takes two jobs. One that has not halved the leaks in so many is given up. */
  private static final int MAX_IDLE_ITERATIONS = 40;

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

  private final Proof proof;
  private final Side rows;
  private final Side variables;
  private final List<Side> sides;

  /** The ray as the iteration found it, and Mᵀ times the direction. */
  private final double[] start;

  private final double[] image;

  private RayRefinement(Part part, Proof proof) {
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

  private static RayRefinement of(Part part) {
    return Objects.requireNonNull(Rays.of(part).refinement);
  }

  /**
   * Refines the given lanes of the ray that was last tested.
   *
   * @param slight by lane, the share of its terms below which a sum must cancel whatever its sign
   */
  static void run(Crew crew, Proof proof, int[] chosen, double[] slight) {
    int lanes = slight.length;
    boolean[] live = new boolean[lanes];
    for (int k : chosen) {
      live[k] = true;

      crew.defer((part, mail) -> activate(part, proof, k, slight[k]));
    }
    double[] last = new double[lanes];
    double[] least = Doubles.filled(lanes, Double.POSITIVE_INFINITY);
    int[] gainedAt = new int[lanes];
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      double[] now = Rays.multiply(crew.job(), proof).sum((part, mail) -> of(part).residuals(part));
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
              .then((part, mail) -> of(part).sendDirection(part, kept, mail))
              .exchange()
              .sum((part, mail) -> of(part).findImage(part, mail));
      double[] step = new double[lanes];
      Arrays.setAll(step, k -> live[k] && curvature[k] > 0 ? now[k] / curvature[k] : 0);
      crew.defer((part, mail) -> of(part).move(part, step));
      last = now;
    }
    crew.defer((part, mail) -> of(part).dropVanished(part, chosen));
  }

  /** Adds the sums that must now cancel to those of earlier passes. */
  private static void activate(Part part, Proof proof, int lane, double slight) {
    Rays rays = Rays.of(part);
    if (rays.refinement == null) {
      rays.refinement = new RayRefinement(part, proof);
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
  private double[] residuals(Part part) {
    int lanes = part.lanes();
    double[] sums = new double[2 * lanes];
    for (Side side : sides) {
      double[] values = side.sums(Rays.of(part)).value();
      for (int at = 0; at < side.length; at++) {
        double scaled = side.scale[at] == 0 ? 0 : values[at] * side.scale[at];
        sums[at % lanes] += scaled * scaled;
        sums[lanes + at % lanes] += Math.abs(scaled) > Tally.MAX_LEAK / 2 ? 1 : 0;
      }
    }
    return sums;
  }

  private void sendDirection(Part part, double[] kept, Mail mail) {
    for (Side side : sides) {
      double[] values = side.sums(Rays.of(part)).value();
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
      part.coupling().halo().sendCopies(rows.direction, part.share().steps() * part.lanes(), mail);
    }
  }

  /** Returns, by lane, the direction's product with M D Mᵀ and itself. */
  private double[] findImage(Part part, Mail mail) {
    int lanes = part.lanes();
    if (proof == Proof.INFEASIBILITY) {
      Products.addPartials(part, mail, image);
    } else {
      Products.Sums scratch = Rays.of(part).byVariable;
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

  private void move(Part part, double[] step) {
    double[] ray = Rays.of(part).trial;
    for (int at = 0; at < start.length; at++) {
      ray[at] -= step[at % step.length] == 0 ? 0 : step[at % step.length] * start[at] * image[at];
    }
  }

  /** An entry that changed sign or all but vanished was noise. */
  private void dropVanished(Part part, int[] chosen) {
    double[] ray = Rays.of(part).trial;
    for (int lane : chosen) {
      for (int at = lane; at < start.length; at += part.lanes()) {
        ray[at] = ray[at] / start[at] > Tally.NEAR ? ray[at] : 0;
      }
    }
  }
}
