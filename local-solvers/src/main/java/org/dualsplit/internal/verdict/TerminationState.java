package org.dualsplit.internal.verdict;

import java.util.Objects;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.part.Scenarios;
import org.jspecify.annotations.Nullable;

/** A worker's state for checking points, seeking certificates and keeping the best of both. */
public final class TerminationState implements Resident {
  private static final long serialVersionUID = 1;

  final Part part;

  /** Lasts for one call to solve. */
  private Answers answers = new Answers();

  // Made when a panel of scenarios first needs them.
  private @Nullable Check check;
  private @Nullable Rays rays;

  public TerminationState(Part part) {
    this.part = part;
  }

  public Answers answers() {
    return answers;
  }

  public void dropAnswers() {
    answers = new Answers();
  }

  /** Forgets the last panel of scenarios. */
  public void reset() {
    check = null;
    rays = null;
  }

  /** Keeps the point that was last checked as the answer of the given lanes. */
  public void keepCheckedPoint(int[] lanes) {
    answers.keep(part, check(), lanes);
  }

  /** Sets aside a lane's crossed bounds, which prove it infeasible with no weight on any row. */
  public void setAsideCrossed(int lane) {
    Scenarios data = part.scenarios();
    double[] ray = new double[part.share().rows().own() * part.share().steps()];
    answers.setAside(data.scenario(lane), Proof.INFEASIBILITY, ray, data.crossed(lane));
  }

  /** The first check of a panel sends more than later ones. */
  Check beginCheck(Mail mail) {
    if (check == null) {
      check = new Check(part, mail);
    }
    return check;
  }

  Check check() {
    return Objects.requireNonNull(check);
  }

  Rays rays() {
    if (rays == null) {
      rays = new Rays(this);
    }
    return rays;
  }

  @Override
  public long bytes() {
    return answers.bytes();
  }
}
