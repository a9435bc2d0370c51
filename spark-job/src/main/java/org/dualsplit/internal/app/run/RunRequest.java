package org.dualsplit.internal.app.run;

import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.Settings;

/** What {@code solve} and {@code compare} are both asked. */
public record RunRequest(
    String input, String out, Settings settings, Formulation formulation, boolean overwrite) {}
