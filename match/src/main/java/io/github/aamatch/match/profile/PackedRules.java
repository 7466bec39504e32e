package io.github.aamatch.match.profile;

import io.github.aamatch.match.table.TableSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An automaton with its permissions, field for field as the stream carries it. Null means that the
 * stream leaves the field out.
 *
 * @param perms the permission table that accept values index; null for legacy accept words
 * @param permsVersion from 3 on, accept2 flags the states that have an owner row and an other row
 * @param start the start state; 1 if absent
 * @param fileStart the start state for files; 1 if absent
 * @param transitions named exec targets, with namespaces written {@code :ns:name}
 */
public record PackedRules(
    TableSet tables,
    @Nullable List<Perms> perms,
    @Nullable Integer permsVersion,
    @Nullable Integer start,
    @Nullable Integer fileStart,
    @Nullable List<String> transitions) {

  public PackedRules {
    perms = perms == null ? null : List.copyOf(perms);
    transitions = transitions == null ? null : List.copyOf(transitions);
  }
}
