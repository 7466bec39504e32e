package io.github.aamatch.core.layout;

import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.Rule;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One field of a class's requests, and the condition that rules have on it: {@code peer=} in {@code
 * signal send peer=worker}. The methods that return a field are for {@link ClassLayouts} alone;
 * once that is initialised, nothing changes.
 */
public final class RequestField {
  /** What a field holds, which also says how the kernel spells it in a request. */
  public enum Kind {
    /** One byte, which policy names by one of {@link #choices}. No separator follows it. */
    CHOICE,
    /** The label of a task, matched whole or member by member. It is the last field. */
    TASK,
    /** A label as plain text. */
    LABEL,
    /** Text that is never empty. */
    NAME,
    /** Any text. */
    TEXT,
    /** A path or nothing. In a rule, a run of slashes counts as one. */
    PATH,
    /** One name after a slash. */
    SLASH_NAME,
    /** A number of 32 bits, big-endian. */
    KEY,
    /** Not in a request: the word by which a rule picks a {@link RequestLayout#variant}. */
    VARIANT
  }

  /** Where the field is written, in a rule and in a request. */
  public enum Place {
    /** As {@code key=value}. */
    CONDITION,
    /** Inside {@code peer=(...)}. */
    PEER,
    /** As a bare word at the end. */
    OPERAND
  }

  private final String key;
  private final Kind kind;
  private Place place = Place.CONDITION;
  private final Function<Rule, List<NamePattern>> getter;
  private final BiFunction<Rule, NamePattern, Rule> setter;
  private String noun;
  private String example;
  private List<String> logKeys;
  private List<String> choices = List.of();
  private String hint = "";
  private @Nullable String usual;
  private @Nullable String temporaryPrefix;
  private boolean secondLook;

  <R extends Rule> RequestField(
      String key,
      Kind kind,
      Class<R> type,
      Function<R, List<NamePattern>> getter,
      BiFunction<R, NamePattern, R> setter) {
    this.key = key;
    this.kind = kind;
    this.getter = rule -> getter.apply(type.cast(rule));
    this.setter = (rule, value) -> setter.apply(type.cast(rule), value);
    this.noun = key;
    this.example = kind == Kind.TASK ? "LABEL" : key.toUpperCase(Locale.ROOT);
    this.logKeys = List.of(key);
  }

  /** Returns a field on which a rule has one pattern at most. */
  static <R extends Rule> RequestField of(
      String key,
      Kind kind,
      Class<R> type,
      Function<R, Optional<NamePattern>> getter,
      BiFunction<R, NamePattern, R> setter) {
    return new RequestField(key, kind, type, rule -> getter.apply(rule).stream().toList(), setter);
  }

  RequestField at(Place where) {
    place = where;
    return this;
  }

  RequestField called(String words) {
    noun = words;
    return this;
  }

  RequestField like(String words) {
    example = words;
    return this;
  }

  RequestField loggedAs(String... keys) {
    logKeys = List.of(keys);
    return this;
  }

  RequestField from(List<String> names, String advice) {
    choices = names;
    hint = advice;
    return this;
  }

  RequestField usually(String value) {
    usual = value;
    return this;
  }

  RequestField temporaryAfter(String prefix) {
    temporaryPrefix = prefix;
    return this;
  }

  RequestField onSecondLook() {
    secondLook = true;
    return this;
  }

  public String key() {
    return key;
  }

  public Kind kind() {
    return kind;
  }

  public Place place() {
    return place;
  }

  /** Returns what messages call the field. */
  public String noun() {
    return noun;
  }

  /** Returns what to write for the value, for a message about a request that lacks it. */
  public String example() {
    return example;
  }

  /** Returns its key in an audit line, and then any that older writers used. */
  public List<String> logKeys() {
    return logKeys;
  }

  /** Returns the words of a choice by their number, with gaps left empty, or of a variant. */
  public List<String> choices() {
    return choices;
  }

  /** Returns advice for whoever wrote a word that is not among {@link #choices}. */
  public String hint() {
    return hint;
  }

  /** Returns the value of a request that leaves the field out, if it may. */
  public @Nullable String usual() {
    return usual;
  }

  /** Tells whether a value lasts only as long as one connection, so that no rule should name it. */
  public boolean isTemporary(String value) {
    return temporaryPrefix != null && value.startsWith(temporaryPrefix);
  }

  /**
   * Tells whether the kernel walks this last field only if the ones before it do not allow the
   * request. A request may leave it out.
   */
  public boolean isSecondLook() {
    return secondLook;
  }

  /** Returns a rule's patterns for the field; none if it matches any value. */
  public List<NamePattern> in(Rule rule) {
    return getter.apply(rule);
  }

  /** Returns a narrower rule or, for a choice, one that names one more. */
  public Rule add(Rule rule, NamePattern value) {
    return setter.apply(rule, value);
  }

  /**
   * Checks a value that a request gives.
   *
   * @throws IllegalArgumentException if no system call could carry it
   */
  public String check(String value) {
    if (kind == Kind.CHOICE && (value.isEmpty() || !choices.contains(value))) {
      throw new IllegalArgumentException(
          "unknown " + noun + " " + RequestChecks.quote(value) + "; use " + hint);
    }
    RequestChecks.noNul(value);
    return value;
  }

  /** Returns what the field must look like, if {@code value} does not. */
  @Nullable String misfit(String value) {
    if (kind == Kind.SLASH_NAME) {
      return value.startsWith("/") ? null : "/name";
    }
    return kind != Kind.KEY || value.matches("-?[0-9]{1,10}") ? null : "a System V key";
  }

  /** Returns the bytes that the kernel walks for a value that fits. */
  public byte[] encode(String value) {
    return switch (kind) {
      case CHOICE -> new byte[] {(byte) choices.indexOf(value)};
      case KEY -> ByteBuffer.allocate(Integer.BYTES).putInt((int) Long.parseLong(value)).array();
      default -> Bytes.encode(value);
    };
  }

  /** Undoes {@link #encode}. */
  public String decode(byte[] bytes) {
    return switch (kind) {
      case CHOICE -> choices.get(bytes[0] & 0xFF);
      case KEY -> Integer.toString(ByteBuffer.wrap(bytes).getInt());
      default -> Bytes.decode(bytes);
    };
  }

  /** Returns a name that no other field of the class has. */
  public String id() {
    return place == Place.PEER ? "peer " + key : key;
  }
}
