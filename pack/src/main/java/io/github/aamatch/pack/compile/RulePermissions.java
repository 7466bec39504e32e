package io.github.aamatch.pack.compile;

import io.github.aamatch.rules.Statement.Effect;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What some rules say about one input. Each permission is decided apart from the others, by the
 * rules of the highest rank that mention it. Rank goes by priority, and then: deny, an exec rule
 * without wildcards, allow, prompt.
 *
 * <p>Immutable, with value equality; {@link #merge} is associative, commutative and idempotent.
 */
public final class RulePermissions {
  private static final int PROMPT = 0;
  private static final int ALLOW = 1;
  private static final int EXACT = 2;
  private static final int DENY = 3;
  private static final int KINDS = 4;
  private static final int OTHER_EXEC = AcceptBits.EXEC << AcceptBits.OTHER_SHIFT;

  /** The {@link AcceptBits} that have a rank. */
  private final int mentioned;

  /** By bit number: priority times {@link #KINDS}, plus the kind. 0 where not mentioned. */
  private final short[] ranks;

  /** The bits that the deciding rules allow or prompt for. */
  private final int granted;

  /** The bits that the deciding rules audit or, where they deny, keep quiet about. */
  private final int logged;

  private final @Nullable ExecTransition owner;
  private final @Nullable ExecTransition other;
  private final int hash;

  private RulePermissions(
      int mentioned,
      short[] ranks,
      int granted,
      int logged,
      @Nullable ExecTransition owner,
      @Nullable ExecTransition other) {
    this.mentioned = mentioned;
    this.ranks = ranks;
    this.granted = granted;
    this.logged = logged;
    this.owner = owner;
    this.other = other;
    int mixed = ((mentioned * 31 + granted) * 31 + logged) * 31 + Objects.hashCode(owner);
    for (int rest = mentioned; rest != 0; rest &= rest - 1) {
      mixed = mixed * 31 + ranks[Integer.numberOfTrailingZeros(rest)];
    }
    this.hash = mixed * 31 + Objects.hashCode(other);
  }

  /**
   * Returns what one rule says.
   *
   * @param logged the bits to audit or, for a denial, to keep quiet about
   * @param exact whether the rule's pattern is free of wildcards
   * @param exec what goes with each exec bit among {@code bits}
   */
  static RulePermissions of(
      Effect effect,
      int priority,
      int bits,
      int logged,
      boolean exact,
      @Nullable ExecTransition exec) {
    int kind = effect == Effect.DENY ? DENY : effect == Effect.PROMPT ? PROMPT : ALLOW;
    int exactBits = exact && kind == ALLOW ? AcceptBits.EXEC | OTHER_EXEC : 0;
    short[] ranks = new short[Integer.SIZE];
    for (int rest = bits | logged; rest != 0; rest &= rest - 1) {
      int bit = Integer.numberOfTrailingZeros(rest);
      ranks[bit] = (short) (priority * KINDS + ((exactBits >>> bit & 1) != 0 ? EXACT : kind));
    }
    return new RulePermissions(
        bits | logged,
        ranks,
        kind == DENY ? 0 : bits,
        logged & AcceptBits.LOGGABLE,
        kind == ALLOW && (bits & AcceptBits.EXEC) != 0 ? exec : null,
        kind == ALLOW && (bits & OTHER_EXEC) != 0 ? exec : null);
  }

  /** Returns what these rules and those say together. */
  public RulePermissions merge(RulePermissions that) {
    int kept = survivors(that);
    int taken = that.survivors(this);
    short[] merged = ranks.clone();
    for (int rest = taken & ~kept; rest != 0; rest &= rest - 1) {
      int bit = Integer.numberOfTrailingZeros(rest);
      merged[bit] = that.ranks[bit];
    }
    return new RulePermissions(
        kept | taken,
        merged,
        (granted & kept) | (that.granted & taken),
        (logged & kept) | (that.logged & taken),
        ExecTransition.merge(
            (kept & AcceptBits.EXEC) != 0 ? owner : null,
            (taken & AcceptBits.EXEC) != 0 ? that.owner : null),
        ExecTransition.merge(
            (kept & OTHER_EXEC) != 0 ? other : null,
            (taken & OTHER_EXEC) != 0 ? that.other : null));
  }

  /** Returns the {@link AcceptBits} that these rules speak about. */
  public int mentioned() {
    return mentioned;
  }

  /** Returns those of the mentioned bits for which {@code that} has no higher rank. */
  public int survivors(RulePermissions that) {
    int survivors = mentioned;
    for (int rest = mentioned & that.mentioned; rest != 0; rest &= rest - 1) {
      int bit = Integer.numberOfTrailingZeros(rest);
      if (ranks[bit] < that.ranks[bit]) {
        survivors &= ~(1 << bit);
      }
    }
    return survivors;
  }

  /** Returns the {@link AcceptBits} that a deny rule decides. */
  public int denied() {
    return ofKind(DENY);
  }

  private int ofKind(int kind) {
    int bits = 0;
    for (int rest = mentioned; rest != 0; rest &= rest - 1) {
      int bit = Integer.numberOfTrailingZeros(rest);
      bits |= (ranks[bit] & (KINDS - 1)) == kind ? 1 << bit : 0;
    }
    return bits;
  }

  /** Returns what the kernel is told, once no further rule can match. */
  public StatePermissions finish() {
    int denied = denied();
    int prompted = granted & ofKind(PROMPT);
    int mapped = (impliedMmap(owner, 0) | impliedMmap(other, AcceptBits.OTHER_SHIFT)) & ~denied;
    return new StatePermissions(
        (granted & ~prompted) | mapped,
        logged & ~denied,
        logged & denied,
        prompted & ~mapped,
        owner,
        other);
  }

  /** A program that inherits the profile must be able to map itself, unless that is outranked. */
  private int impliedMmap(@Nullable ExecTransition exec, int shift) {
    int mmap = AcceptBits.MMAP << shift;
    boolean outranked =
        (mentioned & mmap) != 0 && ranks[Integer.numberOfTrailingZeros(mmap)] > ranks[shift];
    return exec != null && exec.inherits() && !outranked ? mmap : 0;
  }

  @Override
  public boolean equals(@Nullable Object object) {
    return object instanceof RulePermissions that
        && hash == that.hash
        && mentioned == that.mentioned
        && granted == that.granted
        && logged == that.logged
        && Arrays.equals(ranks, that.ranks)
        && Objects.equals(owner, that.owner)
        && Objects.equals(other, that.other);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
