package org.dualsplit.internal.spark.engine;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.dualsplit.internal.runtime.Workers;

/** A state whose value depends on every letter it has had, and on their order. */
final class MessageHash implements SizedState {
  private static final long serialVersionUID = 1;

  /** How often any tally of this JVM has taken in messages. */
  static final AtomicInteger CALLS = new AtomicInteger();

  long value;
  long size = 1000;

  MessageHash(Mailbox mailbox) {
    value = mailbox.self() + 1;
    absorb(mailbox);
  }

  /** Takes in the mail, then writes twice to every worker. */
  void gossip(Mailbox mailbox) {
    absorb(mailbox);
    for (int to = 0; to < mailbox.workers(); to++) {
      mailbox.send(to, value);
      mailbox.send(to, value + to);
    }
  }

  long absorb(Mailbox mailbox) {
    CALLS.incrementAndGet();
    value++;
    mailbox.received(Long.class).forEach(heard -> value = 31 * value + heard);
    return value;
  }

  /** The reports after some jobs of two exchanges each. */
  static List<Long> play(Workers<MessageHash> workers, int jobs) {
    List<Long> reports = List.of();
    for (int job = 0; job < jobs; job++) {
      reports = workers.run(List.of(MessageHash::gossip, MessageHash::gossip), MessageHash::absorb);
    }
    return reports;
  }

  static List<Long> onThreads(int workers, int jobs) {
    try (Engine threads = new ThreadEngine(2)) {
      return play(threads.start(workers, MessageHash::new), jobs);
    }
  }

  @Override
  public long bytes() {
    return size;
  }
}
