package io.github.aamatch.match;

import io.github.aamatch.core.Errno;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.decide.Answer.Refusal;
import io.github.aamatch.match.decide.AuditRecord;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The kernel's answer to one {@link Request}. Immutable. */
public final class Decision {
  /** What becomes of the request. */
  public enum Outcome {
    /** It goes ahead. */
    ALLOWED,
    /** The rules do not allow it, but it goes ahead because of complain mode. */
    COMPLAINED,
    /** It fails with an error. */
    DENIED,
    /** It fails, and the task is killed. */
    KILLED
  }

  private final Task task;
  private final Request request;
  private final boolean allowed;

  /**
   * Null until asked for, where one match settled {@link #allowed}. Threads may race to fill it,
   * and then compute equal immutable values.
   */
  private @Nullable Answer details;

  Decision(Task task, Request request, boolean allowed, @Nullable Answer details) {
    this.task = task;
    this.request = request;
    this.allowed = allowed;
    this.details = details;
  }

  private Answer answer() {
    Answer known = details;
    if (known == null) {
      known = task.answer(request);
      details = known;
    }
    return known;
  }

  private Optional<Refusal> refusal() {
    return Optional.ofNullable(answer().refusal());
  }

  /** Tells whether the request goes ahead, as it also does in complain mode. */
  public boolean isAllowed() {
    return allowed;
  }

  /** Returns what becomes of the request. */
  public Outcome outcome() {
    if (allowed) {
      return refusal().isPresent() ? Outcome.COMPLAINED : Outcome.ALLOWED;
    }
    return answer().killed() ? Outcome.KILLED : Outcome.DENIED;
  }

  /** Returns the error of the system call, if it fails. */
  public Optional<Errno> errno() {
    return Optional.ofNullable(answer().error());
  }

  /** Returns the profile that refused, which may be a peer's. Empty if none did. */
  public Optional<ProfileName> profile() {
    return refusal().map(Refusal::profile);
  }

  /** Returns what that profile lacks, in words such as "write", "send" or "net_admin". */
  public List<String> missing() {
    return refusal().map(Refusal::missing).orElse(List.of());
  }

  /**
   * Returns the capabilities that the whole system call needs and the task's profiles refuse, such
   * as "sys_admin" for a mount. If there are any, the real call fails even where {@link #isAllowed}
   * says that AppArmor's check of the request itself passes.
   */
  public List<String> missingCapabilities() {
    return answer().alsoLacks().stream().flatMap(one -> one.missing().stream()).distinct().toList();
  }

  /**
   * Tells whether the kernel first puts a denied request to a prompting agent, as Ubuntu's do. The
   * denial is then the answer where no agent listens.
   */
  public boolean prompts() {
    return answer().prompts();
  }

  /**
   * Returns what the answer assumes or entails, such as that a peer which is not loaded agrees. The
   * wording may change.
   */
  public List<String> notes() {
    return answer().remarks();
  }

  /** Returns a note on the refusal, such as "profile transition not found", if there is one. */
  public Optional<String> reason() {
    return refusal().map(Refusal::reason);
  }

  /** Returns the name that the request's first file was matched by, if any profile matched it. */
  public Optional<String> name() {
    return Optional.ofNullable(answer().name());
  }

  /** Returns the task afterwards, whose label an exec, a hat or a change of profile may alter. */
  public Task task() {
    return task.after(answer());
  }

  /** Tells whether an exec runs the program in secure mode, with its environment scrubbed. */
  public boolean scrubsEnvironment() {
    return answer().scrubbed();
  }

  /** Returns the profiles that tied to attach to a program, so that none did; otherwise none. */
  public List<ProfileName> rivals() {
    return answer().rivals();
  }

  /**
   * Tells whether the kernel acts on this answer. It is false where the policy has rules that this
   * kernel ignores (D-Bus, message queues, socket addresses): the answer is then the policy's.
   */
  public boolean isEnforced() {
    return answer().enforced();
  }

  /** Tells whether the kernel would log anything. */
  public boolean isLogged() {
    return !answer().log().isEmpty();
  }

  /** Returns the kernel's log lines from {@code apparmor=} on, less pid, comm, fsuid and ouid. */
  public List<String> auditLines() {
    return lines(null);
  }

  /**
   * Returns the kernel's log lines from {@code apparmor=} on, for a given process.
   *
   * @param fileUid the owner of the file, if the request is about one
   */
  public List<String> auditLines(int pid, String command, int fsuid, int fileUid) {
    return lines(new AuditRecord.Caller(pid, command, fsuid, fileUid));
  }

  private List<String> lines(AuditRecord.@Nullable Caller process) {
    return answer().log().stream().map(record -> record.format(process)).toList();
  }

  /** Describes the decision in one line that is safe on a terminal. The wording may change. */
  @Override
  public String toString() {
    return Bytes.printable(answer().describe(task.confinement));
  }
}
