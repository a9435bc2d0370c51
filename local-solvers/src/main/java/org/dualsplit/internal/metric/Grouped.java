package org.dualsplit.internal.metric;

import java.util.Collections;
import java.util.Objects;
import org.dualsplit.internal.table.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * The closed form over single rows, subsystems or clusters. Groups shrink until their factor fits.
 */
enum Grouped implements Recipe {
  SINGLE,
  BLOCK,
  BLOCK_IF_IT_FITS,
  CLUSTER;

  /** Rows over all steps. Past this, a cluster adds more to each round than it saves in rounds. */
  private static final long LARGEST_CLUSTER = 2500;

  /** A group's factor has about this many entries for each row, times the root of its rows. */
  private static final double FILL = 4;

  @Override
  public Built build(Site site) {
    Built built = null;
    for (long most = this == CLUSTER ? firstCap(site) : 0; built == null && most > 0; most /= 4) {
      long cap = most;
      built =
          attempt(
              site,
              (workspace, rows) -> Groups.clusters(workspace, rows, cap),
              "cluster",
              "clusters of up to " + cap + " rows");
    }
    if (built == null && this != SINGLE) {
      built =
          attempt(
              site,
              (workspace, rows) -> Groups.bySubsystem(rows),
              "block",
              "a block for each subsystem");
    }
    if (built == null && this == BLOCK) {
      throw new BadInputException(
          "the subsystems' blocks do not fit in a worker's memory; use --metric cluster or more partitions");
    }
    return built != null
        ? built
        : Objects.requireNonNull(
            attempt(site, (workspace, rows) -> Groups.alone(rows), "cluster", ""));
  }

  /** A cap that is likely to fit, since each one that does not costs an ordering. */
  private static long firstCap(Site site) {
    int rows =
        Collections.max(site.crew().job().report((workspace, mail) -> workspace.rows().own()));
    return (long)
        Math.min(LARGEST_CLUSTER, Math.pow(site.mostEntries() / Math.max(1, rows) / FILL, 2));
  }

  private static @Nullable Built attempt(Site site, Groups.Rule rule, String name, String shape) {
    Groups.form(site.crew(), rule);
    site.relax((workspace, j) -> workspace.groups.get().cuts(workspace, j));
    double entries = ClosedForm.order(site.crew(), site.mostEntries());
    if (Double.isInfinite(entries)) {
      return null;
    }
    ClosedForm.factor(site.crew());
    return new Built(
        name,
        false,
        false,
        entries == 0 ? "each row on its own" : shape + ", " + (long) entries + " factor entries");
  }
}
