package org.dualsplit.internal.spark.engine;

import java.io.File;
import java.util.List;
import org.apache.spark.SparkContext;
import org.apache.spark.storage.BlockId;
import org.apache.spark.storage.BlockManager;
import scala.jdk.javaapi.CollectionConverters;

/** What a local context holds. */
public record Leftovers(int cachedRdds, int broadcastBlocks, List<String> files) {
  public static Leftovers of(SparkContext context) {
    BlockManager blocks = context.env().blockManager();
    return new Leftovers(
        context.getPersistentRDDs().size(),
        blocks.getMatchingBlockIds(BlockId::isBroadcast).size(),
        CollectionConverters.asJava(blocks.diskBlockManager().getAllFiles()).stream()
            .map(File::getName)
            .toList());
  }

  /** The same once removals under way have ended, or after ten seconds. */
  public static Leftovers settled(SparkContext context) throws InterruptedException {
    for (int poll = 0; poll < 100 && !of(context).files().isEmpty(); poll++) {
      Thread.sleep(100);
    }
    return of(context);
  }
}
