package org.dualsplit.internal.metric;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.dualsplit.internal.engine.Crew;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.primal.DualRows;
import org.dualsplit.internal.table.BadInputException;

/**
 * The metrics of section 6. A small problem is gathered and fitted whole. A larger one is fitted
 * subsystem by subsystem, each where it lives, and summed by neighbours as in (33) to (35).
 */
record Patchwork(Fit fit, boolean mayGather) implements Recipe {

  /** A larger G is not gathered on the driver. */
  private static final int MOST_WHOLE_COLUMNS = 5000;

  /** A few minutes on one core. */
  private static final double MOST_FLOPS_A_WORKER = 1e12;

  /** How the fits went: their number, how many were of (19), and the largest gap. */
  static final class Tally implements Serializable {
    private static final long serialVersionUID = 1;
    long patches;
    long singular;
    double gap;

    void add(long morePatches, long moreSingular, double otherGap) {
      patches += morePatches;
      singular += moreSingular;
      gap = Math.max(gap, otherGap);
    }
  }

  Patchwork(Fit fit) {
    this(fit, true);
  }

  @Override
  public Built build(Site site) {
    Crew<MetricWorkspace> crew = site.crew();
    String name = Settings.label(site.settings().metric());
    Settings.Structure structure = fit.structure(site.settings().structure());
    Sizes sizes = Sizes.of(crew);
    if (structure == Settings.Structure.FULL && sizes.equalities() == sizes.rows()) {
      Built exact = new Exact().build(site);
      return new Built(
          name,
          exact.spans(),
          exact.close(),
          "full, so L = Q is optimal with a gap of 0; " + exact.detail());
    }
    site.relax();
    Groups.form(crew, (workspace, dual) -> groups(dual, structure));
    Slabs.attach(crew.job()).run();
    boolean small =
        mayGather && sizes.rows() <= fit.mostWholeRows() && sizes.columns() <= MOST_WHOLE_COLUMNS;
    Patch whole = small ? gather(crew) : null;
    boolean gathered = whole != null && work(fit, whole) < MOST_FLOPS_A_WORKER;
    Tally tally = whole != null && gathered ? fitWhole(site, whole) : fitLocally(site, name);
    String scope =
        gathered
            ? "on the whole problem"
            : "summed over subsystems"
                + (site.traits().steps() > 1 ? " and steps" : "")
                + " as in (33)-(35)";
    return new Built(
        name,
        false,
        false,
        shape(structure, sizes, crew.count())
            + ", "
            + scope
            + "; "
            + fit.describe(tally.patches, tally.singular, tally.gap));
  }

  /** Of the whole problem: its rows, the hard equalities among them, and its columns. */
  private record Sizes(double rows, double equalities, double columns) {
    static Sizes of(Crew<MetricWorkspace> crew) {
      double[] sums = crew.job().sum((workspace, mail) -> ofPart(workspace.rows()));
      return new Sizes(sums[0], sums[1], sums[2]);
    }

    private static double[] ofPart(DualRows dual) {
      Share share = dual.share();
      double steps = share.steps();
      long plain = IntStream.range(0, share.rows().own()).filter(dual::isPlain).count();
      return new double[] {dual.own(), plain * steps, share.variables().home() * steps};
    }
  }

  private static int[] groups(DualRows dual, Settings.Structure structure) {
    int[] groups = Groups.alone(dual);
    Map<Long, Integer> numbers = new HashMap<>();
    for (int row = 0; row < groups.length; row++) {
      if (structure != Settings.Structure.DIAGONAL && dual.isPlain(row)) {
        long key = structure == Settings.Structure.FULL ? 0 : dual.share().rows().subsystem()[row];
        groups[row] = numbers.computeIfAbsent(key, unused -> numbers.size());
      }
    }
    return groups;
  }

  private static String shape(Settings.Structure structure, Sizes sizes, int workers) {
    if (structure == Settings.Structure.DIAGONAL) {
      return "diagonal";
    }
    if (sizes.equalities() == 0) {
      return "diagonal, since only hard equalities may share a block and none has a dual";
    }
    String blocks =
        structure == Settings.Structure.BLOCK
            ? "a block for each subsystem"
            : workers > 1 ? "a block for each partition" : "one block";
    return blocks
        + (sizes.equalities() < sizes.rows()
            ? " on the hard equalities and diagonal on other rows"
            : "");
  }

  private static Patch gather(Crew<MetricWorkspace> crew) {
    List<List<Slabs.Slab>> reports =
        crew.job()
            .report(
                (workspace, mail) -> {
                  List<Slabs.Slab> slabs = new ArrayList<>();
                  workspace.columns.get().forEachLocal(workspace, slabs::addAll);
                  return slabs;
                });
    return new Patch(reports.stream().flatMap(List::stream).toList());
  }

  private Tally fitWhole(Site site, Patch patch) {
    Tally tally = new Tally();
    Terms terms = new Terms(site.crew().count());
    if (patch.height() > 0) {
      Majorant majorant = solve(fit, patch, true);
      terms.add(patch, majorant);
      tally.add(1, majorant.singular() ? 1 : 0, majorant.gap());
    }
    double mostEntries = site.mostEntries();
    site.crew().job().then((workspace, mail) -> finish(workspace, terms, mail, mostEntries)).run();
    return tally;
  }

  private Tally fitLocally(Site site, String name) {
    Fit rule = fit;
    double flops =
        Collections.max(site.crew().job().report((workspace, mail) -> work(rule, workspace)));
    if (!(flops < MOST_FLOPS_A_WORKER)) {
      throw new BadInputException(
          "this problem is too large for --metric "
              + name
              + ", which takes up to 1e12 flops a partition and "
              + fit.limits());
    }
    double mostEntries = site.mostEntries();
    List<Tally> tallies =
        site.crew()
            .job()
            .then((workspace, mail) -> fitSubsystems(rule, workspace, mail))
            .exchange()
            .report(
                (workspace, mail) -> {
                  Fitted fitted = workspace.fitted.get();
                  workspace.fitted.clear();
                  finish(workspace, fitted.terms(), mail, mostEntries);
                  return fitted.tally();
                });
    Tally total = new Tally();
    tallies.forEach(tally -> total.add(tally.patches, tally.singular, tally.gap));
    return total;
  }

  record Fitted(Terms terms, Tally tally) implements Serializable {}

  private static void fitSubsystems(Fit fit, MetricWorkspace workspace, Mail mail) {
    Fitted fitted = workspace.fitted.set(new Fitted(new Terms(mail.workers()), new Tally()));
    Majorant[] latest = new Majorant[1];
    forEachPatch(
        workspace,
        (patch, repeats) -> {
          latest[0] = repeats ? latest[0] : solve(fit, patch, false);
          fitted.terms().add(patch, latest[0]);
          fitted.tally().add(1, latest[0].singular() ? 1 : 0, latest[0].gap());
        });
    fitted.terms().send(mail);
  }

  /** Visits each local term of Q, and tells whether it equals the one before but for its rows. */
  private static void forEachPatch(MetricWorkspace workspace, BiConsumer<Patch, Boolean> visitor) {
    Patch[] previous = {new Patch(List.of())};
    workspace
        .columns
        .get()
        .forEachLocal(
            workspace,
            slabs -> {
              Patch patch = new Patch(slabs);
              visitor.accept(patch, patch.isShiftOf(previous[0]));
              previous[0] = patch;
            });
  }

  private static double work(Fit fit, MetricWorkspace workspace) {
    double[] flops = new double[1];
    forEachPatch(workspace, (patch, repeats) -> flops[0] += repeats ? 0 : work(fit, patch));
    return flops[0];
  }

  private static double work(Fit fit, Patch patch) {
    return isOneBlock(patch) ? 0 : fit.work(patch);
  }

  /** Where one block may cover a term, L equal to the term is optimal by every criterion. */
  private static boolean isOneBlock(Patch patch) {
    return patch.pieces() == 1 && (double) patch.height() * patch.width() <= 4e6;
  }

  private static Majorant solve(Fit fit, Patch patch, boolean whole) {
    return isOneBlock(patch)
        ? new Majorant(List.of(patch.root()), 0, false)
        : fit.fit(patch, whole);
  }

  private static void finish(
      MetricWorkspace workspace, Terms terms, Mail mail, double mostEntries) {
    workspace.columns.clear();
    workspace.setMetric(terms.sum(workspace, mail, mostEntries));
  }
}
