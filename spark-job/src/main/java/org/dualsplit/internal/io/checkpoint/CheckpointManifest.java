package org.dualsplit.internal.io.checkpoint;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;
import org.dualsplit.internal.problem.Diagnosis;
import org.dualsplit.internal.problem.Progress;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.SolveStatus;

/**
 * The bytes of a {@link Checkpoint}: a mark, the format's version, the fields in order, and a
 * CRC-32C of all that. Numbers are big-endian; a text or a list starts with its length.
 */
final class CheckpointManifest {
  private static final int MARK = 0x44534350;

  /** It covers the files of points too, which are read only through a manifest. */
  private static final int VERSION = 3;

  private CheckpointManifest() {}

  private interface ItemWriter<T> {
    void write(DataOutputStream out, T item) throws IOException;
  }

  private interface ItemReader<T> {
    T read(DataInputStream in) throws IOException;
  }

  static byte[] encode(Checkpoint checkpoint) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    out.writeInt(MARK);
    out.writeInt(VERSION);
    text(out, checkpoint.identity().input());
    out.writeInt(checkpoint.identity().steps());
    out.writeDouble(checkpoint.identity().tolerance());
    text(out, checkpoint.identity().format());
    list(out, checkpoint.outcomes(), CheckpointManifest::outcome);
    out.writeInt(checkpoint.ofVersionTwo());
    list(out, checkpoint.parts(), CheckpointManifest::file);
    text(out, checkpoint.highlights());
    list(out, checkpoint.points(), CheckpointManifest::file);
    list(out, checkpoint.history(), CheckpointManifest::check);
    out.writeInt(checksum(bytes.toByteArray(), bytes.size()));
    return bytes.toByteArray();
  }

  /** Throws an IOException that says what is wrong with bytes that are not a whole manifest. */
  static Checkpoint decode(byte[] bytes) throws IOException {
    int end = bytes.length - Integer.BYTES;
    if (end < 2 * Integer.BYTES || ByteBuffer.wrap(bytes).getInt(end) != checksum(bytes, end)) {
      throw new IOException("its manifest is cut short or has changed");
    }
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes));
    int version = in.readInt() == MARK ? in.readInt() : 0;
    if (version < 1 || version > VERSION) {
      throw new IOException(
          "its format is not version 1 to " + VERSION + ", which this release reads");
    }
    RunIdentity identity = new RunIdentity(text(in), in.readInt(), in.readDouble(), text(in));
    List<ScenarioResult> outcomes = list(in, each -> outcome(each, version));
    Checkpoint saved =
        new Checkpoint(
            identity,
            outcomes,
            version < 3 ? outcomes.size() : in.readInt(),
            list(in, CheckpointManifest::file),
            text(in),
            list(in, CheckpointManifest::file),
            list(in, CheckpointManifest::check));
    // Version 1 judged by a weaker rule, so the scenarios that it finished are solved again.
    return version == 1
        ? new Checkpoint(identity, List.of(), 0, List.of(), "", saved.points(), saved.history())
        : saved;
  }

  private static int checksum(byte[] bytes, int length) {
    CRC32C checksum = new CRC32C();
    checksum.update(bytes, 0, length);
    return (int) checksum.getValue();
  }

  private static void outcome(DataOutputStream out, ScenarioResult outcome) throws IOException {
    out.writeInt(outcome.scenario());
    text(out, outcome.status().name());
    out.writeDouble(outcome.objective());
    out.writeDouble(outcome.dualBound());
    out.writeDouble(outcome.violation());
    text(out, outcome.worstConstraint());
    out.writeInt(outcome.rounds());
    text(out, outcome.diagnosis().name());
  }

  private static ScenarioResult outcome(DataInputStream in, int version) throws IOException {
    return new ScenarioResult(
        in.readInt(),
        SolveStatus.valueOf(text(in)),
        in.readDouble(),
        in.readDouble(),
        in.readDouble(),
        text(in),
        in.readInt(),
        version == 1 ? Diagnosis.NONE : Diagnosis.valueOf(text(in)));
  }

  private static void check(DataOutputStream out, Progress check) throws IOException {
    out.writeLong(check.round());
    out.writeDouble(check.seconds());
    out.writeInt(check.scenariosLeft());
    out.writeDouble(check.violation());
    out.writeDouble(check.gap());
  }

  private static Progress check(DataInputStream in) throws IOException {
    return new Progress(
        in.readLong(), in.readDouble(), in.readInt(), in.readDouble(), in.readDouble());
  }

  private static void file(DataOutputStream out, StoredFile file) throws IOException {
    text(out, file.path());
    out.writeLong(file.bytes());
    out.writeLong(file.checksum());
  }

  private static StoredFile file(DataInputStream in) throws IOException {
    return new StoredFile(text(in), in.readLong(), in.readLong());
  }

  private static void text(DataOutputStream out, String text) throws IOException {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  private static String text(DataInputStream in) throws IOException {
    return new String(in.readNBytes(in.readInt()), StandardCharsets.UTF_8);
  }

  private static <T> void list(DataOutputStream out, List<T> items, ItemWriter<T> writer)
      throws IOException {
    out.writeInt(items.size());
    for (T item : items) {
      writer.write(out, item);
    }
  }

  private static <T> List<T> list(DataInputStream in, ItemReader<T> reader) throws IOException {
    List<T> items = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      items.add(reader.read(in));
    }
    return items;
  }
}
