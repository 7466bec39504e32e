package io.github.aamatch.core.layout;

import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.core.layout.RequestField.Kind;
import io.github.aamatch.rules.Literal;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.Rule;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A class of rule whose requests are a permission and a row of fields.
 *
 * @param permissions its {@link PermissionWords#kind} is the keyword of rules and requests
 * @param fields in the order in which they are written
 * @param layouts how the requests are laid out
 */
public record ClassLayout(
    PermissionWords permissions,
    Model<?, ?> model,
    List<RequestField> fields,
    List<RequestLayout> layouts,
    Set<Trait> traits) {

  /** A way in which a class departs from the plain one, in which each confined profile is asked. */
  public enum Trait {
    /** Every kernel mediates it, whether or not it lists the feature. */
    IN_EVERY_KERNEL,
    /** {@code abi <default>} has the feature. */
    IN_DEFAULT_ABI,
    /** A kernel without the feature gives the policy's answer, marked as not enforced. */
    OUT_OF_TREE,
    /** A daemon asks through the kernel's query file, which consults the task's namespace only. */
    ASKED_BY_DAEMON,
    /** The other task needs the opposite permission, listed in the second half: send, receive. */
    NEEDS_CONSENT,
    /** A profile in unconfined mode is asked too, if it mediates the class. */
    ASKS_UNCONFINED_MODE,
    /** The compiler turns the class on in a profile that is in unconfined mode. */
    MARKED_IN_UNCONFINED_MODE,
    /** A rule with no condition but on the task is compiled after the label class's byte too. */
    WRITTEN_UNDER_LABEL_CLASS,
    /** The kernel looks the request up after the label class's byte. */
    WALKED_UNDER_LABEL_CLASS,
    /** The audit line names the permission by the operation. */
    LOGS_OPERATION_AS_PERMISSION,
    /** Of several values in a condition, apparmor_parser takes the first and drops the rest. */
    TAKES_FIRST_VALUE,
    /**
     * apparmor_parser lexes the rule like a profile's body, so any group may follow it, and passes
     * over permissions that it does not know.
     */
    LEXED_LIKE_PROFILE_BODY,
    /** apparmor_parser expands no variables in its conditions. */
    KEEPS_VARIABLES
  }

  /**
   * The class's type in the rule model.
   *
   * @param constants its permissions; the name of each is its word in capitals
   */
  public record Model<R extends Rule, P extends Enum<P>>(
      Class<R> type, List<P> constants, Function<List<P>, R> factory, Function<R, Set<P>> listed) {

    private Rule create(List<String> words) {
      List<P> chosen = new ArrayList<>(constants);
      chosen.removeIf(constant -> !words.contains(constant.name().toLowerCase(Locale.ROOT)));
      return factory.apply(chosen);
    }

    /** Returns the permissions that a rule of the class lists. */
    public Set<P> permissionsOf(Rule rule) {
      return listed.apply(type.cast(rule));
    }
  }

  public String keyword() {
    return permissions.kind();
  }

  public boolean has(Trait trait) {
    return traits.contains(trait);
  }

  /** Tells whether the class can matter to a profile in unconfined mode, on some kernel. */
  public boolean holdsInUnconfinedMode() {
    return has(Trait.ASKS_UNCONFINED_MODE) || has(Trait.MARKED_IN_UNCONFINED_MODE);
  }

  /** Returns the fields that are written in one place. */
  public List<RequestField> fieldsAt(RequestField.Place place) {
    List<RequestField> found = new ArrayList<>(fields);
    found.removeIf(field -> field.place() != place);
    return found;
  }

  /** Returns a rule without conditions that lists the permissions in {@code bits}; with 0, none. */
  public Rule rule(int bits) {
    return model.create(permissions.names(bits));
  }

  /** Like {@link #rule(int)}, for one layout's class byte alone. */
  public Rule rule(int bits, RequestLayout layout) {
    Rule rule = rule(bits);
    for (RequestField field : fields) {
      if (field.kind() == Kind.VARIANT) {
        rule = field.add(rule, Literal.of(Objects.requireNonNull(layout.variant())));
      }
    }
    return rule;
  }

  /** Returns the layouts that a rule is about: those with a place for each of its conditions. */
  public List<RequestLayout> layoutsOf(Rule rule) {
    List<RequestLayout> fitting = new ArrayList<>(layouts);
    for (RequestField field : fields) {
      for (NamePattern value : field.in(rule)) {
        fitting.removeIf(
            layout ->
                field.kind() == Kind.VARIANT
                    ? !value.glob().equals(layout.variant())
                    : !layout.walks(field));
      }
    }
    return fitting;
  }

  /** Returns the permissions that a rule lists, or 0. */
  public int listedBits(Rule rule) {
    int bits = 0;
    for (Enum<?> permission : model.permissionsOf(rule)) {
      bits |= permissions.bit(permission);
    }
    return bits;
  }

  /** Returns one layout for each of the class's bytes. */
  public List<RequestLayout> perClassByte() {
    Map<Integer, RequestLayout> first = new LinkedHashMap<>();
    for (RequestLayout layout : layouts) {
      first.putIfAbsent(layout.number(), layout);
    }
    return List.copyOf(first.values());
  }

  /** Returns the bytes that the kernel walks before the first field. */
  public byte[] prefix(RequestLayout layout) {
    return has(Trait.WALKED_UNDER_LABEL_CLASS)
        ? new byte[] {MediationClass.LABEL, (byte) layout.number()}
        : new byte[] {(byte) layout.number()};
  }

  /** Returns the offset at which each of a layout's fields starts in the bytes of a request. */
  public int[] offsets(RequestLayout layout, byte[] input) {
    int[] offsets = new int[layout.fields().size()];
    for (int i = 0, at = prefix(layout).length; i < offsets.length; i++, at++) {
      offsets[i] = at;
      Kind kind = layout.fields().get(i).kind();
      at += kind == Kind.KEY ? Integer.BYTES : 0;
      while (kind != Kind.CHOICE && at < input.length && input[at] != 0) {
        at++;
      }
    }
    return offsets;
  }

  /**
   * Returns the fields that a request for a permission can give, in written order. Besides those
   * that are walked, it can give any that has a usual value, unless a walked one has the same key:
   * {@code dbus bind} can give {@code path=}, but its {@code name=} is never the peer's.
   */
  public List<RequestField> fieldsOf(int permission) {
    List<RequestField> given = new ArrayList<>();
    for (RequestField field : fields) {
      boolean spare = field.usual() != null;
      for (RequestField other : fields) {
        spare &= !(other.key().equals(field.key()) && walks(permission, other));
      }
      if (spare || walks(permission, field)) {
        given.add(field);
      }
    }
    return given;
  }

  /** Tells whether the kernel walks a field when it is asked for a permission. */
  public boolean walks(int permission, RequestField field) {
    for (RequestLayout layout : layouts) {
      if ((layout.mask() & permission) != 0 && layout.walks(field)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Returns the layout of a request.
   *
   * @param values by {@link RequestField#id}
   * @throws IllegalArgumentException if the values fit none
   */
  public RequestLayout layoutOf(int permission, Map<String, String> values) {
    String subject = "";
    List<String> wanted = new ArrayList<>();
    for (RequestLayout layout : layouts) {
      int before = wanted.size();
      for (RequestField field : layout.fields()) {
        String value = values.get(field.id());
        String misfit = value == null ? null : field.misfit(value);
        if (value != null && misfit != null) {
          subject = "the " + field.noun() + " " + RequestChecks.quote(value);
          wanted.add(misfit);
        }
      }
      if ((layout.mask() & permission) != 0 && wanted.size() == before) {
        return layout;
      }
    }
    String verb = wanted.size() > 1 ? " is neither " : " is not ";
    throw new IllegalArgumentException(subject + verb + String.join(" nor ", wanted));
  }

  /** Returns the permission that the other task needs, in a class that needs consent. */
  public int opposite(int permission) {
    List<Integer> bits = permissions.bits();
    return bits.get((bits.indexOf(permission) + bits.size() / 2) % bits.size());
  }

  /** Tells whether a permission is that of the task which makes the call. */
  public boolean isActing(int permission) {
    return permissions.bits().indexOf(permission) < permissions.bits().size() / 2;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ClassLayout that && keyword().equals(that.keyword());
  }

  @Override
  public int hashCode() {
    return keyword().hashCode();
  }

  @Override
  public String toString() {
    return keyword();
  }
}
