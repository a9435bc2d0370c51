package org.dualsplit.internal.cluster;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.dualsplit.internal.engine.Engine;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.engine.ThreadEngine;
import org.dualsplit.internal.engine.Workers;

/** A state whose value depends on every letter it has had, and on their order. */
final class Tally implements Resident {
  private static final long serialVersionUID = 1;

  /** How often any tally of this JVM has taken in messages. */
  static final AtomicInteger CALLS = new AtomicInteger();

  long value;
  long size = 1000;

  Tally(Mail mail) {
    value = mail.self() + 1;
    absorb(mail);
  }

  /** Takes in the mail, then writes twice to every worker. */
  void gossip(Mail mail) {
    absorb(mail);
    for (int to = 0; to < mail.workers(); to++) {
      mail.send(to, value);
      mail.send(to, value + to);
    }
  }

  long absorb(Mail mail) {
    CALLS.incrementAndGet();
    value++;
    mail.received(Long.class).forEach(heard -> value = 31 * value + heard);
    return value;
  }

  /** The reports after some jobs of two exchanges each. */
  static List<Long> play(Workers<Tally> workers, int jobs) {
    List<Long> reports = List.of();
    for (int job = 0; job < jobs; job++) {
      reports = workers.run(List.of(Tally::gossip, Tally::gossip), Tally::absorb);
    }
    return reports;
  }

  static List<Long> onThreads(int workers, int jobs) {
    try (Engine threads = new ThreadEngine(2)) {
      return play(threads.start(workers, Tally::new), jobs);
    }
  }

  @Override
  public long bytes() {
    return size;
  }
}
