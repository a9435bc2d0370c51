package org.dualsplit.internal.runtime;

import java.io.Serializable;

/**
 * The resources of an engine. All are nominal, never measured, so that plans are repeatable.
 *
 * @param cores tasks that run at once
 * @param threads those of them that one worker can use while the others are idle
 * @param bytesPerCore heap that one of them may fill
 * @param secondsPerExchange the cost of an exchange that carries nothing
 */
public record EngineCapacity(int cores, int threads, long bytesPerCore, double secondsPerExchange)
    implements Serializable {}
