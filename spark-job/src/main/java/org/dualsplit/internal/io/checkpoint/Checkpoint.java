package org.dualsplit.internal.io.checkpoint;

import java.util.List;
import org.dualsplit.internal.problem.Progress;
import org.dualsplit.internal.problem.ScenarioResult;

/**
 * How far a run had come.
 *
 * @param outcomes of the finished slices, which are the first scenarios
 * @param ofVersionTwo how many of those, the first ones, were judged by the rule of format version
 *     2
 * @param parts the output of those slices
 * @param highlights what the report shows of them, as JSON
 * @param points the best points of the slice under way
 * @param history every check so far
 */
public record Checkpoint(
    RunIdentity identity,
    List<ScenarioResult> outcomes,
    int ofVersionTwo,
    List<StoredFile> parts,
    String highlights,
    List<StoredFile> points,
    List<Progress> history) {}
