package io.github.aamatch.analyze;

import io.github.aamatch.analyze.explain.Citations;
import io.github.aamatch.analyze.explain.ExplainedDecision;
import io.github.aamatch.analyze.lint.FindingGroups;
import io.github.aamatch.analyze.lint.FindingGroups.Numbered;
import io.github.aamatch.analyze.lint.Occurrence;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.question.QuestionPrinter;
import io.github.aamatch.rules.Origin;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Something in a policy that does not do what it seems to, or is a risk. Immutable. */
public final class Finding {
  /** How much a finding matters, least first. */
  public enum Level {
    /** Untidy, or worth knowing. */
    NOTE,
    /** Probably not what was meant, or a risk. */
    WARNING,
    /** A program is not confined, or can leave its confinement. */
    ERROR
  }

  /** The kinds of finding. More may be added. */
  public enum Kind {
    /** The rule decides nothing, and audits or silences nothing, that others do not. */
    NO_EFFECT(Level.NOTE, "Deleting the rule changes nothing."),
    /** Deny rules refuse everything that the rule allows. */
    CANCELLED(Level.WARNING, "Deny rules refuse everything that the rule allows."),
    /** Profiles attach to a program equally well, so that none does. */
    ATTACHMENT_TIE(Level.ERROR, "Profiles attach to a program equally well, so that none does."),
    /** An exec or change_profile rule leads to a profile that the policy lacks. */
    MISSING_TARGET(Level.WARNING, "A rule leads to a profile that the policy lacks."),
    /** A file may be written, and also run or mapped as code. */
    WRITABLE_AND_EXECUTABLE(
        Level.WARNING, "A file may be written, and also run or mapped as code."),
    /** A proof was skipped. The finding has the level of the worst that it could have found. */
    SKIPPED(Level.WARNING, "A proof took too much work, and was skipped."),
    /** A deny rule refuses some of the permissions that the rule spells out. */
    PARTLY_CANCELLED(Level.WARNING, "A deny rule refuses some of what the rule spells out."),
    /** A mount rule matches other calls than it seems to. */
    MISLEADING_MOUNT(Level.WARNING, "A mount rule matches other calls than it seems to."),
    /** A comment that starts with {@code aamatch:} silences nothing. */
    BAD_COMMENT(Level.WARNING, "A comment that is meant to silence a finding does not."),
    /** The profile is in complain or unconfined mode. */
    NOT_ENFORCED(Level.ERROR, "The profile is in complain or unconfined mode."),
    /** A shell or interpreter can be run unconfined. */
    UNCONFINED_EXEC(Level.ERROR, "A shell or interpreter can be run unconfined."),
    /** A shell or interpreter gets another profile, and keeps the caller's environment. */
    UNSCRUBBED_EXEC(
        Level.WARNING,
        "A shell or interpreter gets another profile, with the caller's environment."),
    /** The task can change to unconfined, or to any profile. */
    UNRESTRICTED_CHANGE_PROFILE(
        Level.ERROR, "The task can change to unconfined, or to any profile."),
    /** The task can trace an unconfined one. */
    TRACES_UNCONFINED(Level.ERROR, "The task can trace an unconfined one."),
    /** AppArmor's own policy can be written. */
    WRITES_POLICY(Level.ERROR, "AppArmor's own policy can be written."),
    /** A container engine's socket can be used. */
    ENGINE_SOCKET(Level.ERROR, "A container engine's socket can be used."),
    /** A raw disk or the machine's memory can be read or written. */
    RAW_DISK(Level.ERROR, "A raw disk or the machine's memory can be read or written."),
    /** What the kernel runs or loads can be written. */
    KERNEL_HELPER(Level.ERROR, "What the kernel runs or loads can be written."),
    /** A secret can be read or written. */
    SECRET_ACCESS(Level.WARNING, "A secret can be read or written."),
    /** What runs at login or boot can be written. */
    WRITES_AUTOSTART(Level.WARNING, "What runs at login or boot can be written."),
    /** A capability is allowed that gets round the profile's other rules. */
    DANGEROUS_CAPABILITY(Level.WARNING, "A capability gets round the profile's other rules."),
    /** A capability is allowed that gets round users and file modes, though not round the rules. */
    STRONG_CAPABILITY(Level.NOTE, "A capability gets round users and file modes."),
    /** A mount can cover the system's files, or give secrets another name. */
    BROAD_MOUNT(
        Level.WARNING, "A mount can cover the system's files, or give secrets another name.");

    private final Level level;
    private final String description;

    Kind(Level level, String description) {
      this.level = level;
      this.description = description;
    }

    /** Returns the level that findings of this kind usually have. */
    public Level level() {
      return level;
    }

    /** Returns one sentence on the kind. The wording may change. */
    public String description() {
      return description;
    }

    /** Tells whether it is about what the profile lets a task do. These need no text. */
    public boolean isSecurity() {
      return compareTo(NOT_ENFORCED) >= 0 && compareTo(BROAD_MOUNT) <= 0;
    }
  }

  /** A request that shows a finding, and the decision on it. Immutable. */
  public static final class Example {
    private final ExplainedDecision decision;

    private Example(ExplainedDecision decision) {
      this.decision = decision;
    }

    /** Returns the label of the task that asks. */
    public Label label() {
      return decision.label();
    }

    /** Returns the request. */
    public Request request() {
      return Request.parse(QuestionPrinter.print(decision.question()));
    }

    /** Returns what becomes of it. A peer that the policy lacks is taken to agree. */
    public Decision.Outcome outcome() {
      return decision.outcome();
    }

    /** Returns the request and the decision in one line that is safe on a terminal. */
    @Override
    public String toString() {
      return Bytes.printable(label() + ": " + request() + "  =>  " + decision.summary());
    }
  }

  private static final int FINGERPRINT_BYTES = 16;

  /** All that have one cause, by position. */
  private final List<Numbered> members;

  private final Occurrence first;
  private final List<ProfileName> profiles;

  private Finding(List<Numbered> members) {
    this.members = members;
    this.first = members.get(0).occurrence();
    this.profiles =
        members.stream().flatMap(one -> one.occurrence().profiles().stream()).distinct().toList();
  }

  /** Returns one finding for each cause, of occurrences that are in the order of positions. */
  static List<Finding> of(List<Numbered> ordered) {
    return FindingGroups.of(ordered).stream().map(Finding::new).toList();
  }

  List<Numbered> members() {
    return members;
  }

  /** Returns the kind. */
  public Kind kind() {
    return first.kind();
  }

  /** Returns how much it matters. */
  public Level level() {
    return first.level();
  }

  /** Returns what is wrong, not escaped. The wording may change. */
  public String message() {
    int more = sameCause().size();
    return first.message()
        + (more == 0
            ? ""
            : " ("
                + more
                + (more == 1 ? " more rule has" : " more rules have")
                + " the same cause)");
  }

  /** Returns the rule, or the head of the profile, as written: on one line and not escaped. */
  public String text() {
    return first.rule().text();
  }

  /** Returns where that was written, unless it was built in code or is compiled. */
  public Optional<Origin> origin() {
    return first.rule().origin();
  }

  /** Returns the profiles that the finding holds in: several for a tie, or for a shared rule. */
  public List<ProfileName> profiles() {
    return profiles;
  }

  /**
   * Returns one request, or two for a file that is writable and executable. There is none for a
   * rule that no request can match, a comment or a skipped proof.
   */
  public List<Example> examples() {
    return first.examples().stream().map(Example::new).toList();
  }

  /** Returns the other rules that take part in the examples' decisions. */
  public List<Citation> citations() {
    return first.related();
  }

  /**
   * Returns the later rules of which the same is true for the same reason: those that one rule
   * covers or cancels, that name the same missing profile, or that reach the same from one file.
   */
  public List<Citation> sameCause() {
    Set<String> places = new HashSet<>(Set.of(Citations.place(first.rule())));
    return members.stream()
        .map(one -> one.occurrence().rule())
        .filter(rule -> places.add(Citations.place(rule)))
        .toList();
  }

  /**
   * Tells whether the rule, or at least one of the {@link #sameCause}, decides nothing in the
   * {@link #profiles}. Other profiles that include the rule may still need it.
   */
  public boolean isRemovable() {
    return members.stream().anyMatch(one -> one.occurrence().removable());
  }

  /** Returns the reason of the comment that silences it; see {@link Linter#withSilenced}. */
  public Optional<String> silenced() {
    return first.silenced();
  }

  /**
   * Returns 32 hexadecimal digits that stay the same while the kind, the first profile and the
   * rule's words do, wherever the rule or its file is moved.
   */
  public String fingerprint() {
    String identity = String.join("\t", first.identity()) + "\t" + members.get(0).repeat();
    try {
      byte[] hash = MessageDigest.getInstance("SHA-256").digest(Bytes.encode(identity));
      return HexFormat.of().formatHex(hash, 0, FINGERPRINT_BYTES);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has SHA-256", e);
    }
  }

  /** Returns the position and the message in one line that is safe on a terminal. */
  @Override
  public String toString() {
    return Bytes.printable(origin().map(known -> known.position() + ": ").orElse("") + message());
  }
}
