package org.dualsplit.internal.prepare.load;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.dualsplit.internal.prepare.partition.GlobalIds;
import org.dualsplit.internal.problem.table.NameIndex;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.PackedNamesBuilder;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * One worker's part in turning names into global ids. A shuffle separates its four steps.
 *
 * <p>{@link #sendLookups} sends definitions, and look-ups of the names that other rows use, to the
 * names' owners. In {@link #answerLookups} each owner sorts its names and replies with their
 * indices, and with how many coefficients all readers have for each. {@link #routeEntries} routes
 * the referring rows by id, and in {@link #buildShard} each owner stores them.
 */
final class NameResolver implements Serializable {
  private static final long serialVersionUID = 1;
  private static final List<Namespace> OWNED = List.of(Namespace.VARIABLE, Namespace.ROW);

  private final LoaderState state;
  private final LoadPlan plan;
  private final PackedNames[] referenced = new PackedNames[OWNED.size()];
  private final int[][][] askedOf = new int[OWNED.size()][][];
  private final SortedDefinitions[] ownDefinitions = new SortedDefinitions[OWNED.size()];
  private @Nullable ShardBuilder shardBuilder;

  private record NameLookup(Namespace space, PackedNames names, int[] lengths)
      implements Serializable {}

  /** {@code roles} are ordinals, and empty for a general problem. */
  private record NameLookupReply(Namespace space, int[] places, byte[] roles, int[] lengths)
      implements Serializable {}

  NameResolver(LoaderState state, LoadPlan plan) {
    this.state = state;
    this.plan = plan;
  }

  void sendLookups(Mailbox mailbox) {
    while (!state.definitions.isEmpty()) {
      DefinitionRows rows = state.definitions.remove();
      int[][] owned = plan.ranges(rows.space()).split(rows.attributes().names(), mailbox.workers());
      for (int owner = 0; owner < owned.length; owner++) {
        if (owned[owner].length > 0) {
          mailbox.send(owner, rows.select(owned[owner]));
        }
      }
    }
    for (Namespace space : OWNED) {
      PackedNames names = state.takeNames(space);
      int[][] owned = plan.ranges(space).split(names, mailbox.workers());
      referenced[space.ordinal()] = names;
      askedOf[space.ordinal()] = owned;
      int[] lengths = new int[names.size()];
      state.references.forEach(rows -> rows.countCoefficients(space, lengths));
      for (int owner = 0; owner < owned.length; owner++) {
        if (owned[owner].length > 0) {
          mailbox.send(
              owner,
              new NameLookup(
                  space,
                  PackedNamesBuilder.select(names, owned[owner]),
                  PrimitiveArrays.select(lengths, owned[owner])));
        }
      }
    }
  }

  void answerLookups(Mailbox mailbox) {
    SortedDefinitions written = sortDefinitions(mailbox, Namespace.VARIABLE);
    SortedDefinitions variables = plan.control() ? written.withRates() : written;
    SortedDefinitions rows =
        plan.control() ? variables.definingRows() : sortDefinitions(mailbox, Namespace.ROW);
    ownDefinitions[Namespace.VARIABLE.ordinal()] = variables;
    ownDefinitions[Namespace.ROW.ordinal()] = rows;
    NameIndex variableIndex = new NameIndex(variables.attributes().names());
    NameIndex rowIndex = plan.control() ? variableIndex : new NameIndex(rows.attributes().names());
    int[][] lengths = {new int[variables.attributes().size()], new int[rows.attributes().size()]};
    List<Mailbox.Message> replies = new ArrayList<>();
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof NameLookup lookup) {
        boolean ofRows = lookup.space() == Namespace.ROW;
        int[] places = (ofRows ? rowIndex : variableIndex).findAll(lookup.names());
        if (ofRows && plan.control()) {
          Arrays.setAll(places, i -> variables.rowNamedAfter(places[i]));
        }
        byte[] roles = new byte[plan.control() ? places.length : 0];
        for (int i = 0; i < roles.length; i++) {
          roles[i] = (byte) (places[i] < 0 ? 0 : variables.attributes().role(places[i]).ordinal());
        }
        int[] total = lengths[lookup.space().ordinal()];
        for (int i = 0; i < places.length; i++) {
          if (places[i] >= 0) {
            total[places[i]] =
                (int) Math.min(Integer.MAX_VALUE, (long) total[places[i]] + lookup.lengths()[i]);
          }
        }
        replies.add(
            new Mailbox.Message(
                mailbox.self(),
                message.from(),
                new NameLookupReply(lookup.space(), places, roles, new int[places.length])));
      }
    }
    for (Mailbox.Message message : replies) {
      NameLookupReply reply = (NameLookupReply) message.payload();
      int[] total = lengths[reply.space().ordinal()];
      Arrays.setAll(reply.lengths(), i -> reply.places()[i] < 0 ? 0 : total[reply.places()[i]]);
      mailbox.send(message.to(), reply);
    }
  }

  private SortedDefinitions sortDefinitions(Mailbox mailbox, Namespace space) {
    List<DefinitionRows> pieces = new ArrayList<>(mailbox.received(DefinitionRows.class));
    pieces.removeIf(rows -> rows.space() != space);
    return SortedDefinitions.of(pieces, state.errors);
  }

  void routeEntries(Mailbox mailbox) {
    long[][] ids = new long[Namespace.values().length][];
    byte[][] roles = new byte[ids.length][0];
    int[][] lengths = new int[ids.length][0];
    for (Namespace space : OWNED) {
      ids[space.ordinal()] = new long[referenced[space.ordinal()].size()];
      lengths[space.ordinal()] = new int[ids[space.ordinal()].length];
      roles[space.ordinal()] = new byte[plan.control() ? ids[space.ordinal()].length : 0];
    }
    for (Mailbox.Message message : mailbox.received()) {
      NameLookupReply reply = (NameLookupReply) message.payload();
      int[] asked = askedOf[reply.space().ordinal()][message.from()];
      for (int i = 0; i < asked.length; i++) {
        int place = reply.places()[i];
        ids[reply.space().ordinal()][asked[i]] =
            place < 0 ? -1 : GlobalIds.of(message.from(), place);
        lengths[reply.space().ordinal()][asked[i]] = reply.lengths()[i];
      }
      for (int i = 0; i < reply.roles().length; i++) {
        roles[reply.space().ordinal()][asked[i]] = reply.roles()[i];
      }
    }
    ids[Namespace.SCENARIO.ordinal()] = places(Namespace.SCENARIO, plan.scenarios());
    ids[Namespace.WARM_SCENARIO.ordinal()] = places(Namespace.WARM_SCENARIO, plan.warmScenarios());
    EntryRouter router =
        new EntryRouter(plan.dimensions(), referenced, ids, roles, lengths, state.errors);
    while (!state.references.isEmpty()) {
      router.routeEntries(state.references.remove(), mailbox);
    }
    for (Namespace space : OWNED) {
      referenced[space.ordinal()] = PackedNames.of(List.of());
      askedOf[space.ordinal()] = new int[0][];
    }
  }

  private long[] places(Namespace space, List<String> scenarios) {
    PackedNames seen = state.takeNames(space);
    NameIndex index = new NameIndex(PackedNames.of(scenarios));
    return Arrays.stream(index.findAll(seen)).asLongStream().toArray();
  }

  ShardBuilder buildShard(Mailbox mailbox) {
    shardBuilder =
        new ShardBuilder(
            plan, ownDefinitions[0], ownDefinitions[1], mailbox, state.errors, state.warnings);
    return shardBuilder;
  }

  ShardBuilder shardBuilder() {
    return Objects.requireNonNull(shardBuilder);
  }
}
