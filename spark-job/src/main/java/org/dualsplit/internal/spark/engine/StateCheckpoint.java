package org.dualsplit.internal.spark.engine;

import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.util.Collections;
import java.util.Enumeration;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.storage.StorageLevel;
import org.apache.spark.util.TaskCompletionListener;

/**
 * The states of a set of workers after one superstep, serialised on the disks of two executors.
 * Spark's replicated storage needs no checkpoint directory, which a caller's session seldom has.
 */
final class StateCheckpoint implements AutoCloseable {
  private static final int CHUNK_BYTES = 1 << 20;

  private final StateRdd states;
  private final JavaRDD<byte[]> chunks;

  StateCheckpoint(StateRdd states, long version, boolean replicated) {
    this.states = states;
    chunks =
        states
            .toJavaRDD()
            .flatMap(
                state -> {
                  state._2().requireVersion(version);
                  return new Chunks(state._2());
                })
            .setName("DualSplit checkpoint")
            .persist(replicated ? StorageLevel.DISK_ONLY_2() : StorageLevel.DISK_ONLY());
  }

  /**
   * Writes the checkpoint. The job need read no record, as opening a partition of a persisted RDD
   * stores all of it.
   */
  void write() {
    ScalaInterop.runJob(chunks.rdd(), (task, records) -> new byte[0]);
  }

  /** An RDD whose partitions, when computed, put the saved states back. */
  RDD<Boolean> restore(UUID lineage) {
    return ScalaInterop.zipPartitions(
        states,
        chunks.rdd(),
        (unused, records) -> {
          StateStore.put(lineage, Serialization.read(concatenate(records)));
          return Collections.emptyIterator();
        });
  }

  private static InputStream concatenate(Iterator<byte[]> chunks) {
    return new SequenceInputStream(
        new Enumeration<>() {
          @Override
          public boolean hasMoreElements() {
            return chunks.hasNext();
          }

          @Override
          public InputStream nextElement() {
            return new ByteArrayInputStream(chunks.next());
          }
        });
  }

  @Override
  public void close() {
    if (!chunks.context().isStopped()) {
      chunks.unpersist(chunks.context().isLocal());
    }
  }

  /** Serialises a state through a pipe, so that no second copy of it is ever in memory. */
  private static final class Chunks implements Iterator<byte[]> {
    private final InputStream source;
    private final FutureTask<Boolean> writer;
    private byte[] next;

    Chunks(PartitionState state) throws IOException {
      Pipe pipe = Pipe.open();
      source = Channels.newInputStream(pipe.source());
      // Closing the pipe ends the writer where the task stops early.
      TaskCompletionListener closePipe = task -> ScalaInterop.run(source::close);
      TaskContext.get().addTaskCompletionListener(closePipe);
      OutputStream sink =
          new BufferedOutputStream(Channels.newOutputStream(pipe.sink()), CHUNK_BYTES);
      writer = new FutureTask<>(() -> Serialization.write(state, sink), true);
      new Thread(writer, "dualsplit-checkpoint").start();
      next = read();
    }

    private byte[] read() {
      try {
        byte[] chunk = source.readNBytes(CHUNK_BYTES);
        if (chunk.length == 0) {
          writer.get();
        }
        return chunk;
      } catch (IOException | ExecutionException e) {
        throw new IllegalStateException("cannot serialise the workers", e);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new IllegalStateException("interrupted while serialising the workers", e);
      }
    }

    @Override
    public boolean hasNext() {
      return next.length > 0;
    }

    @Override
    public byte[] next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      byte[] chunk = next;
      next = read();
      return chunk;
    }
  }
}
