package org.dualsplit.internal.app.run;

/** What a run has spent. */
final class RunCosts {
  // Seconds. Solving includes the checkpoints taken meanwhile, and the run that this one resumes.
  double read;
  double setup;
  double solve;
  double write;
  double checkpoint;

  int checkpoints;
  long resumedAtRound;

  // Counted while solving, by this driver alone.
  long rounds;
  long bytes;
  long jobs;
}
