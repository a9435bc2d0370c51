package org.dualsplit.internal.check;

import java.io.Serializable;
import java.util.List;
import org.dualsplit.internal.model.Summary;
import org.dualsplit.internal.table.TableSource;

/**
 * The claims that are checked in one pass over a result's files.
 *
 * @param first true for the pass that objects to what is wrong with the files as a whole
 */
record Dossier(Summary summary, TableSource result, List<Claim> claims, Rule rule, boolean first)
    implements Serializable {}
