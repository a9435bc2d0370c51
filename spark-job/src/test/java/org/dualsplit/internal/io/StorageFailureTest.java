package org.dualsplit.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.EOFException;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.security.AccessControlException;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.InMemoryTables;
import org.dualsplit.internal.problem.table.Table;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A file system that fails is not bad input: the read may succeed when it is tried again. */
class StorageFailureTest {
  private static final String SETTING = "spark.hadoop.fs.failing.impl";
  private static final AtomicInteger CALLS_BEFORE_FAILURE = new AtomicInteger();

  /** Null stands for data that end early with no error. */
  private static volatile IOException failure;

  @TempDir File folder;

  /** The local disk, on which one chosen call of open, seek or read fails. */
  public static final class FailingFileSystem extends RawLocalFileSystem {
    @Override
    public URI getUri() {
      return URI.create("failing:///");
    }

    private static boolean endsEarly() throws IOException {
      boolean due = CALLS_BEFORE_FAILURE.getAndDecrement() == 0;
      if (due && failure != null) {
        throw failure;
      }
      return due;
    }

    @Override
    public FileStatus getFileStatus(Path path) throws IOException {
      File file = pathToFile(path);
      if (!file.exists()) {
        throw new FileNotFoundException(path.toString());
      }
      return new FileStatus(file.length(), file.isDirectory(), 1, 1, 0, path);
    }

    @Override
    public FSDataInputStream open(Path path, int bufferSize) throws IOException {
      endsEarly();
      FSDataInputStream in = super.open(path, bufferSize);
      return new FSDataInputStream(
          new FSInputStream() {
            @Override
            public void seek(long position) throws IOException {
              endsEarly();
              in.seek(position);
            }

            @Override
            public long getPos() throws IOException {
              return in.getPos();
            }

            @Override
            public boolean seekToNewSource(long position) {
              return false;
            }

            @Override
            public int read() throws IOException {
              return in.read();
            }

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
              return endsEarly() ? -1 : in.read(into, offset, Math.min(length, 64));
            }

            @Override
            public void close() throws IOException {
              in.close();
            }
          });
    }
  }

  @BeforeEach
  void register() {
    System.setProperty(SETTING, FailingFileSystem.class.getName());
    CALLS_BEFORE_FAILURE.set(-1);
  }

  @AfterEach
  void unregister() {
    System.clearProperty(SETTING);
  }

  /** Saves a problem with the one variable x, and returns its URI. */
  private String save(String name) throws IOException {
    java.nio.file.Path file = folder.toPath().resolve(name);
    if (name.endsWith(".mps")) {
      Files.writeString(file, "ROWS\n N c\nCOLUMNS\n x c 1\nENDATA\n");
      return "failing:" + file;
    }
    Format format = name.endsWith(".parquet") ? Format.PARQUET : Format.CSV;
    Reading.save(new InMemoryTables().add(Table.VARIABLES, "x"), Table.VARIABLES, file, format);
    if (name.matches(".*\\.csv\\..*")) {
      String codec = name.replaceFirst(".*\\.", "").replace("bz2", "bzip2");
      Files.write(file, Reading.compress(codec, Files.readAllBytes(file)));
    }
    return "failing:" + folder;
  }

  private static Reading read(String uri) {
    return Reading.of(ProblemInputs.open(uri, false), Table.VARIABLES, 1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "variables.csv",
        "variables.csv.gz",
        "variables.csv.bz2",
        "variables.csv.zstd",
        "variables.parquet",
        "p.mps"
      })
  void aFailureAtAnyCallIsUncheckedAndNamesTheFile(String name) throws IOException {
    String uri = save(name);
    assertThat(read(uri).column(Column.NAME)).containsExactly("x");
    int calls = -1 - CALLS_BEFORE_FAILURE.get();
    assertThat(calls).isGreaterThan(1);
    for (IOException thrown : List.of(new IOException("reset"), new EOFException("closed"))) {
      failure = thrown;
      for (int call = 0; call < calls; call++) {
        CALLS_BEFORE_FAILURE.set(call);
        assertThatThrownBy(() -> read(uri), "call %s", call)
            .isInstanceOf(UncheckedIOException.class)
            .hasMessageContaining(name)
            .hasCause(thrown);
      }
    }
  }

  @Test
  void dataThatEndEarlyAreNotTakenForTheWholeFile() throws IOException {
    String uri = save("variables.csv");
    failure = null;
    CALLS_BEFORE_FAILURE.set(1);
    assertThatThrownBy(() -> read(uri)).isInstanceOf(UncheckedIOException.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"variables.csv", "variables.parquet"})
  void aMissingOrForbiddenFileIsBadInput(String name) throws IOException {
    ProblemInput input = ProblemInputs.open(save(name), false);
    for (IOException thrown :
        List.of(new FileNotFoundException("gone"), new AccessControlException("denied"))) {
      failure = thrown;
      CALLS_BEFORE_FAILURE.set(0);
      assertThat(Reading.of(input, Table.VARIABLES, 1).faults)
          .singleElement()
          .asString()
          .contains(name, thrown.getMessage());
      CALLS_BEFORE_FAILURE.set(0);
      assertThatThrownBy(input::fingerprint).isInstanceOf(BadInputException.class);
    }
  }
}
