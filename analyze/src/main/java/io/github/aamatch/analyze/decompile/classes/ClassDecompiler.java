package io.github.aamatch.analyze.decompile.classes;

import static io.github.aamatch.analyze.decompile.classes.ClassTable.where;

import io.github.aamatch.analyze.decompile.classes.ProfileBody.Section;
import io.github.aamatch.analyze.decompile.cover.Row;
import io.github.aamatch.analyze.decompile.cover.Slot;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.core.layout.RequestField;
import io.github.aamatch.core.layout.RequestLayout;
import io.github.aamatch.match.profile.RuleTable;
import io.github.aamatch.rules.Literal;
import io.github.aamatch.rules.Rule;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Reads the table of the classes other than files: those that {@link ClassLayouts} describes here,
 * one layout at a time, and sockets and mounts through their own decompilers.
 */
public final class ClassDecompiler {
  private static final int BYTE_VALUES = 256;
  private static final Slot ANY_BYTE = Slot.oneOf(IntStream.range(0, BYTE_VALUES));

  private ClassDecompiler() {}

  /** Adds the rules of every class in a profile's second table to {@code body}. */
  public static void read(RuleTable table, WorkBudget budget, ProfileBody body) {
    ClassTable in = new ClassTable(table, budget, body);
    for (ClassLayout type : ClassLayouts.ALL) {
      for (RequestLayout layout : type.layouts()) {
        in.read(
            Section.of(type),
            in.start(layout.number()),
            slots(layout),
            layout.mask(),
            (head, row) -> rules(type, layout, head.bits(), row));
      }
    }
    SocketDecompiler.read(in);
    MountDecompiler.read(in);
  }

  /** A key takes a slot for each byte, and any other field one. */
  private static List<Slot> slots(RequestLayout layout) {
    List<Slot> slots = new ArrayList<>();
    for (int i = 0; i < layout.fields().size(); i++) {
      RequestField field = layout.fields().get(i);
      Integer[] before = layout.hasSeparatorBefore(i) ? new Integer[] {0} : new Integer[0];
      switch (field.kind()) {
        case CHOICE ->
            slots.add(Slot.oneOf(names(field).stream().mapToInt(field.choices()::indexOf), before));
        case KEY -> {
          slots.add(Slot.oneOf(IntStream.range(0, BYTE_VALUES), before));
          slots.addAll(Collections.nCopies(Integer.BYTES - 1, ANY_BYTE));
        }
        case PATH -> slots.add(Slot.of(Slot.Kind.PATH_OR_EMPTY, before));
        default -> {
          boolean neverEmpty = field.kind() == RequestField.Kind.TASK || field.isSecondLook();
          slots.add(Slot.of(neverEmpty ? Slot.Kind.NAME : Slot.Kind.TEXT, before));
        }
      }
    }
    return slots.isEmpty() ? List.of(Slot.choice(List.of(List.of()))) : slots;
  }

  private static List<String> names(RequestField field) {
    return field.choices().stream().filter(name -> !name.isEmpty()).toList();
  }

  private static List<Rule> rules(ClassLayout type, RequestLayout layout, int bits, Row row) {
    List<Rule> rules = List.of(type.rule(bits == type.permissions().all() ? 0 : bits, layout));
    int slot = 0;
    for (RequestField field : layout.fields()) {
      int at = slot;
      rules = rules.stream().flatMap(rule -> narrow(rule, field, row, at).stream()).toList();
      slot += field.kind() == RequestField.Kind.KEY ? Integer.BYTES : 1;
    }
    return rules;
  }

  private static List<Rule> narrow(Rule rule, RequestField field, Row row, int slot) {
    if (field.kind() == RequestField.Kind.KEY) {
      return withKeys(rule, field, row, slot);
    } else if (field.kind() != RequestField.Kind.CHOICE) {
      return List.of(where(rule, row, slot, field::add));
    }
    List<String> names = names(field);
    BitSet chosen = row.options(slot);
    if (chosen.cardinality() == names.size()) {
      return List.of(rule);
    }
    Rule narrowed = rule;
    for (int option : chosen.stream().toArray()) {
      narrowed = field.add(narrowed, Literal.of(names.get(option)));
    }
    return List.of(narrowed);
  }

  /** A rule has one key or any, so a set of keys takes a rule for each. */
  private static List<Rule> withKeys(Rule rule, RequestField field, Row row, int slot) {
    long count = 1;
    for (int i = 0; i < Integer.BYTES; i++) {
      count *= row.options(slot + i).cardinality();
    }
    if (count == 1L << Integer.SIZE) {
      return List.of(rule);
    }
    if (count > BYTE_VALUES) {
      throw new IllegalArgumentException("no rule can name a range of keys");
    }
    List<Long> keys = List.of(0L);
    for (int i = 0; i < Integer.BYTES; i++) {
      BitSet bytes = row.options(slot + i);
      keys =
          keys.stream().flatMap(key -> bytes.stream().mapToObj(b -> key << Byte.SIZE | b)).toList();
    }
    return keys.stream().map(key -> field.add(rule, Literal.of(key.toString()))).toList();
  }
}
