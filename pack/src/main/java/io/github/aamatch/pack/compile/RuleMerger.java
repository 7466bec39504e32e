package io.github.aamatch.pack.compile;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Joins the permissions of rules that differ in nothing else. apparmor_parser makes one rule of
 * such rules, which matters where one permission changes how another is encoded: {@code mqueue read
 * label=a} also grants reading without a label if {@code mqueue create label=a} is there.
 *
 * @param <R> the rules
 */
final class RuleMerger<R> {
  /** Lowers one rule. */
  interface Encoder<R> {
    /** Takes the bits of the rule itself, and those of all that it is merged with. */
    void encode(RuleQualifiers qualifiers, R rule, int own, int merged);
  }

  private record Item<R>(RuleQualifiers qualifiers, R rule, int bits, List<?> key) {}

  private final List<Item<R>> items = new ArrayList<>();
  private final Map<List<?>, Integer> merged = new HashMap<>();

  void add(RuleQualifiers qualifiers, R rule, int bits, List<?> conditions) {
    List<?> key = qualifiers.key(conditions);
    items.add(new Item<>(qualifiers, rule, bits, key));
    merged.put(key, merged.getOrDefault(key, 0) | bits);
  }

  /** Lowers the rules in the order added. */
  void lower(LoweringContext scope, Encoder<R> encoder) {
    for (Item<R> item : items) {
      int all = merged.getOrDefault(item.key, 0);
      scope.guard(
          item.qualifiers.source(),
          () -> encoder.encode(item.qualifiers, item.rule, item.bits, all));
    }
  }
}
