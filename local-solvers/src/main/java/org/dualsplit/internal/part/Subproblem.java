package org.dualsplit.internal.part;

import java.util.Arrays;
import org.dualsplit.internal.engine.Holder;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.kernel.Bundles;
import org.dualsplit.internal.kernel.Kernels;
import org.dualsplit.internal.model.Share;

/** What every method needs of one partition's problem. Nothing in it changes after set-up. */
final class Subproblem implements Resident {
  private static final long serialVersionUID = 1;

  final Share share;
  final Kernels kernels;
  final Coupling coupling;
  final Holder<Boundary> boundary = new Holder<>();

  /** The squared 2-norm of each row held, at each step; 1 for an empty row. */
  final Holder<double[]> squaredRowNorms = new Holder<>();

  /** By variable, what its quadratic term lacks for a definite Hessian; empty where none does. */
  double[] diagonalShifts = new double[0];

  Subproblem(Share share, Kernels kernels) {
    this.share = share;
    this.kernels = kernels;
    coupling = new Coupling(share, kernels);
  }

  /** Adds to a job the two exchanges that sum each row's norm and copy it to the ghosts. */
  static void computeRowNorms(Job<Subproblem> job) {
    job.then(Subproblem::sendPartialNorms)
        .exchange()
        .then(Subproblem::sumNorms)
        .exchange()
        .then(
            (fixed, mail) ->
                fixed
                    .coupling
                    .halo()
                    .receiveCopies(fixed.squaredRowNorms.get(), fixed.share.steps(), mail));
  }

  private void sendPartialNorms(Mail mail) {
    double[] ones = new double[share.variables().count() * share.steps()];
    Arrays.fill(ones, 1);
    double[] squared = squaredRowNorms.set(new double[share.rows().count() * share.steps()]);
    coupling.homeActivity(Bundles.Form.SQUARED, ones, squared, 1);
    coupling.halo().sendPartials(squared, share.steps(), mail);
  }

  private void sumNorms(Mail mail) {
    double[] squared = squaredRowNorms.get();
    coupling.halo().addPartials(squared, share.steps(), mail);
    Arrays.setAll(squared, i -> squared[i] > 0 ? squared[i] : 1);
    coupling.halo().sendCopies(squared, share.steps(), mail);
  }

  @Override
  public long bytes() {
    return share.bytes()
        + coupling.bytes()
        + boundary.bytes()
        + 8L * share.rows().count() * share.steps();
  }
}
