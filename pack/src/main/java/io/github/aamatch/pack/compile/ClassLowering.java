package io.github.aamatch.pack.compile;

import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayout.Trait;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.core.layout.RequestField;
import io.github.aamatch.core.layout.RequestLayout;
import io.github.aamatch.match.profile.AcceptWords;
import io.github.aamatch.pack.automata.ByteSet;
import io.github.aamatch.rules.IoUringRule;
import io.github.aamatch.rules.Literal;
import io.github.aamatch.rules.MqueueRule;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.Rule;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Lowers the rules of the classes that {@link ClassLayouts} describes. A rule gives one pattern for
 * each layout that its permissions use: {@code dbus bind name=org.*} is the class byte, any bus, a
 * NUL and {@code org.*}. Two classes take other patterns, because apparmor_parser writes those.
 */
final class ClassLowering {
  /** What is asked for as a queue is made, when it has no label yet. */
  private static final int WHILE_CREATING = Access.CREATE | Access.READ | Access.WRITE;

  private final LoweringContext scope;
  private final RuleMerger<Rule> merger = new RuleMerger<>();

  ClassLowering(LoweringContext scope) {
    this.scope = scope;
  }

  void add(RuleQualifiers qualifiers, ClassLayout type, Rule rule) {
    List<RequestLayout> layouts = type.layoutsOf(rule);
    // A rule for both types of queue is compiled if the target has either.
    Feature feature = Feature.of(type, layouts.get(0));
    for (RequestLayout layout : layouts) {
      feature = scope.target.has(Feature.of(type, layout)) ? Feature.of(type, layout) : feature;
    }
    if (!scope.enforces(feature, qualifiers, type.keyword() + " rules")) {
      return;
    }
    if (type.equals(ClassLayouts.DBUS) && scope.target.ignoresDbus() && !qualifiers.implied()) {
      scope.notEnforced(qualifiers.source(), "dbus rules are", Feature.NETWORK_V9);
    }
    int listed = type.listedBits(rule);
    if (type.equals(ClassLayouts.MQUEUE) || type.equals(ClassLayouts.IO_URING)) {
      List<Object> conditions = new ArrayList<>(List.of(type));
      type.fields().forEach(field -> conditions.add(field.in(rule)));
      merger.add(qualifiers, rule, listed == 0 ? type.permissions().all() : listed, conditions);
      return;
    }
    for (RequestLayout layout : layouts) {
      int bits = listed == 0 ? layout.mask() : listed & layout.mask();
      if (bits != 0) {
        add(qualifiers, pattern(type, layout, rule, layout.fields().size()), bits);
      }
    }
  }

  private void add(RuleQualifiers qualifiers, RequestPattern pattern, int permissions) {
    scope.add(qualifiers, pattern, AcceptWords.encodeOther(permissions));
  }

  /** Lowers the rules whose patterns depend on other rules with the same conditions. */
  void lower() {
    merger.lower(
        scope,
        (qualifiers, rule, own, merged) -> {
          if (rule instanceof MqueueRule queue) {
            addQueue(qualifiers, queue, own, merged);
          } else {
            addIoUring(qualifiers, rule, own, merged);
          }
        });
  }

  /** Returns the pattern of a layout's first {@code count} fields. */
  private RequestPattern pattern(ClassLayout type, RequestLayout layout, Rule rule, int count) {
    RequestPattern pattern = RequestPattern.of(layout.number());
    boolean underLabel = type.has(Trait.WRITTEN_UNDER_LABEL_CLASS);
    for (int i = 0; i < count; i++) {
      RequestField field = layout.fields().get(i);
      if (field.kind() == RequestField.Kind.TASK && underLabel) {
        pattern =
            RequestPattern.either(
                pattern, RequestPattern.of(MediationClass.LABEL, layout.number()));
      }
      underLabel &= field.in(rule).isEmpty();
      RequestPattern value = pattern(field, rule);
      pattern = layout.hasSeparatorBefore(i) ? pattern.field(value) : pattern.then(value);
    }
    return pattern;
  }

  private RequestPattern pattern(RequestField field, Rule rule) {
    List<NamePattern> values = field.in(rule);
    Optional<NamePattern> value = values.isEmpty() ? Optional.empty() : Optional.of(values.get(0));
    return switch (field.kind()) {
      case CHOICE -> choice(field, values);
      case KEY -> value.isEmpty() ? RequestPattern.anyBytes(Integer.BYTES) : key(value.get());
      case PATH -> scope.path(value);
      case TASK -> scope.name(value, RequestPattern.SOME_NAME);
      default -> scope.name(value);
    };
  }

  private static RequestPattern choice(RequestField field, List<NamePattern> values) {
    int[] numbers = new int[values.size()];
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = field.choices().indexOf(((Literal) values.get(i)).text());
    }
    return values.isEmpty() ? RequestPattern.ANY_BYTE : RequestPattern.oneOf(ByteSet.of(numbers));
  }

  /** A key is the low 32 bits of its number, which stops growing at the largest long. */
  private static RequestPattern key(NamePattern name) {
    String digits = name.glob();
    long value = 0;
    for (int i = 0; i < digits.length(); i++) {
      int digit = digits.charAt(i) - '0';
      value = value > (Long.MAX_VALUE - digit) / 10 ? Long.MAX_VALUE : value * 10 + digit;
    }
    return RequestPattern.u16((int) value >>> 16).then(RequestPattern.u16((int) value));
  }

  /** A rule with a label also grants, without one, what it takes to create the queue. */
  private void addQueue(RuleQualifiers qualifiers, MqueueRule rule, int own, int merged) {
    int whileCreating = (merged & Access.CREATE) != 0 ? own & WHILE_CREATING : 0;
    int unlabelled = rule.label().isEmpty() ? own : whileCreating;
    RequestPattern label = scope.name(rule.label(), RequestPattern.SOME_NAME);
    List<RequestLayout> layouts = ClassLayouts.MQUEUE.layoutsOf(rule);
    for (int i = 0; i < layouts.size(); i++) {
      RequestPattern queue = pattern(ClassLayouts.MQUEUE, layouts.get(i), rule, 1);
      if (unlabelled != 0) {
        add(qualifiers, queue, unlabelled);
      }
      // In a rule for both types, apparmor_parser writes the label twice for the second.
      add(
          qualifiers,
          queue.field(i > 0 && rule.label().isPresent() ? label.then(label) : label),
          own);
    }
  }

  /** Both permissions go after the class byte, and after the label too, which may be empty. */
  private void addIoUring(RuleQualifiers qualifiers, Rule rule, int own, int merged) {
    RequestLayout override = ClassLayouts.IO_URING.layouts().get(1);
    RequestPattern start = RequestPattern.of(override.number());
    RequestPattern labelled = start.then(scope.name(((IoUringRule) rule).label()));
    add(qualifiers, start, own);
    ClassMarkers.mark(scope, override.number());
    if ((merged & override.mask()) != 0) {
      add(qualifiers, labelled, own);
    }
  }
}
