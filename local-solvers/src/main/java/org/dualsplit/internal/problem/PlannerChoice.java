package org.dualsplit.internal.problem;

import java.io.Serializable;

/** Something that the planner decided, and why, for run.json. */
public record PlannerChoice(String setting, String value, String reason) implements Serializable {}
