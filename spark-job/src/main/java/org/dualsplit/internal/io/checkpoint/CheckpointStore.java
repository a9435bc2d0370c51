package org.dualsplit.internal.io.checkpoint;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.dualsplit.internal.io.Location;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.Task;

/**
 * The checkpoints in a run's work folder. Renaming its manifest makes one complete; only then is
 * the one before it removed.
 */
public final class CheckpointStore {
  private static final String NAME = "checkpoint-\\d{9}";

  private static final String DRAFT = "checkpoint-draft";

  private final Location work;

  public CheckpointStore(Location work) {
    this.work = work;
  }

  public boolean exist() throws IOException {
    return !manifests().isEmpty();
  }

  public void save(Checkpoint checkpoint) throws IOException {
    List<Location> older = manifests();
    int number = older.isEmpty() ? 1 : 1 + numberOf(older.get(older.size() - 1));
    Location draft = work.child(DRAFT);
    try (OutputStream out = draft.create()) {
      out.write(CheckpointManifest.encode(checkpoint));
    }
    draft.moveTo(work.child(String.format(Locale.ROOT, "checkpoint-%09d", number)));
    for (Location manifest : older) {
      manifest.delete();
    }
    Set<String> needed = new HashSet<>();
    checkpoint.points().forEach(file -> needed.add(file.path().split("/", -1)[0]));
    for (Location entry : work.list()) {
      if (entry.name().startsWith(pointsFolder("")) && !needed.contains(entry.name())) {
        entry.delete();
      }
    }
  }

  /** Where points must go for {@link #save} to remove them once they are out of date. */
  public static String pointsFolder(String unique) {
    return "points-" + unique;
  }

  /**
   * The last checkpoint, once the engine's workers have checked every file of it.
   *
   * @throws BadInputException where it is damaged or belongs to another run
   */
  public Optional<Checkpoint> load(RunIdentity identity, Engine engine) throws IOException {
    Optional<Checkpoint> checkpoint = last(identity);
    Optional<String> flaw = checkpoint.flatMap(found -> damage(work, found, engine));
    if (flaw.isPresent()) {
      throw refusal(flaw.get());
    }
    return checkpoint;
  }

  /** The same with no look at the files that it lists. */
  public Optional<Checkpoint> last(RunIdentity identity) throws IOException {
    List<Location> manifests = manifests();
    if (manifests.isEmpty()) {
      return Optional.empty();
    }
    Checkpoint checkpoint;
    try {
      checkpoint = CheckpointManifest.decode(bytesOf(manifests.get(manifests.size() - 1)));
    } catch (IOException e) {
      throw refusal(String.valueOf(e.getMessage()));
    }
    Optional<String> difference = identity.differenceFrom(checkpoint.identity());
    if (difference.isPresent()) {
      throw refusal(difference.get());
    }
    return Optional.of(checkpoint);
  }

  /**
   * Completes the rename of a manifest that was cut off. On a store that renames by copying, the
   * last manifest is then the first part of the draft.
   */
  public void repair() throws IOException {
    List<Location> manifests = manifests();
    Location draft = work.child(DRAFT);
    if (manifests.isEmpty() || !draft.exists()) {
      return;
    }
    Location last = manifests.get(manifests.size() - 1);
    byte[] copied = bytesOf(last);
    if (Arrays.mismatch(copied, bytesOf(draft)) == copied.length) {
      last.delete();
      draft.moveTo(last);
    }
  }

  private static byte[] bytesOf(Location file) throws IOException {
    try (InputStream in = file.open()) {
      return in.readAllBytes();
    }
  }

  private static Optional<String> damage(Location work, Checkpoint checkpoint, Engine engine) {
    List<StoredFile> files = new ArrayList<>(checkpoint.parts());
    files.addAll(checkpoint.points());
    Task.Create<List<String>> inspect =
        mailbox ->
            IntStream.range(0, files.size())
                .filter(f -> f % mailbox.workers() == mailbox.self())
                .mapToObj(f -> files.get(f).damage(work))
                .flatMap(Optional::stream)
                .toList();
    return engine.runOnce(engine.capacity().cores(), inspect).stream()
        .flatMap(List::stream)
        .findFirst();
  }

  private BadInputException refusal(String cause) {
    return new BadInputException(
        "the checkpoint in %s cannot be used: %s. To start afresh, replace --resume by --overwrite"
            .formatted(work, cause));
  }

  private List<Location> manifests() throws IOException {
    return work.isFolder()
        ? work.list().stream().filter(entry -> entry.name().matches(NAME)).toList()
        : List.of();
  }

  private static int numberOf(Location manifest) {
    return Integer.parseInt(manifest.name().replaceAll("\\D", ""));
  }
}
