/**
 * What an engine must do: start workers, run jobs on them and deliver their messages. The thread
 * engine is here too.
 *
 * <p>It may use only util.
 */
package org.dualsplit.internal.runtime;
