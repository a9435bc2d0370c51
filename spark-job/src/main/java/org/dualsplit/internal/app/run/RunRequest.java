package org.dualsplit.internal.app.run;

import org.dualsplit.internal.problem.Settings;

/**
 * What {@code solve} and {@code compare} are both asked.
 *
 * @param horizon the steps of a control problem
 */
public record RunRequest(
    String input,
    String out,
    Settings settings,
    int horizon,
    boolean relaxIntegers,
    boolean overwrite) {}
