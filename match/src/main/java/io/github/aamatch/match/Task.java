package io.github.aamatch.match;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.profile.PackedProfile;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.profile.RuleTable;
import io.github.aamatch.match.question.TaskFacts;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ResolvedLabel;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A process with a label, under one version of a {@link Policy}. Immutable, so any number of
 * threads may ask it. Keep one to ask many questions: finding the label is done once.
 */
public final class Task {
  private final Decider decider;
  final ResolvedLabel confinement;
  private final TaskFacts facts;

  /** The file rules, if they alone settle whether a plain file request goes ahead. */
  private final @Nullable RuleTable soleFileRules;

  Task(Decider decider, ResolvedLabel confinement) {
    this(decider, confinement, TaskFacts.NONE);
  }

  private Task(Decider decider, ResolvedLabel confinement, TaskFacts facts) {
    this.decider = decider;
    this.facts = facts;
    this.confinement = confinement;
    LoadedProfile profile = confinement.last();
    boolean simple =
        confinement.profiles().size() == 1
            && profile.mode() != Mode.COMPLAIN
            && !profile.isUnconfined()
            && (profile.rules().pathFlags() & PackedProfile.Flags.PATH_IS_DIRECTORY) == 0;
    this.soleFileRules = simple ? profile.rules().file() : null;
  }

  /**
   * Returns the kernel's answer to a request from this task.
   *
   * @throws io.github.aamatch.core.PolicyException if the request names a peer that is not loaded
   */
  public Decision decide(Request request) {
    int missing = missingByOneMatch(request);
    Answer answer = missing < 0 ? answer(request) : null;
    return new Decision(
        this, request, answer == null ? missing == 0 : answer.error() == null, answer);
  }

  /**
   * Returns {@code decide(request).isAllowed()} for each request, in order. Each is asked of this
   * task, whatever the ones before would make of it. Plain file requests allocate nothing here;
   * {@link #decide} gives the details of those that matter.
   *
   * @throws io.github.aamatch.core.PolicyException if a request names a peer that is not loaded
   */
  public boolean[] decideAll(List<? extends Request> requests) {
    boolean[] allowed = new boolean[requests.size()];
    int i = 0;
    // Gathering the names for matchAll costs more in cache misses than that call saves.
    for (Request request : requests) {
      int missing = missingByOneMatch(request);
      allowed[i++] = missing < 0 ? answer(request).error() == null : missing == 0;
    }
    return allowed;
  }

  /** Returns the permissions that a plain file request lacks; -1 if one match cannot tell. */
  private int missingByOneMatch(Request request) {
    RuleTable rules = soleFileRules;
    if (rules != null && request instanceof FileRequest file && file.plainName != null) {
      int state = rules.tables().matchPath(rules.start(), file.plainName);
      return file.mask & ~rules.allow(state, file.owner);
    }
    return -1;
  }

  Answer answer(Request request) {
    return decider.decide(confinement, facts.asking(request.question));
  }

  Task after(Answer answer) {
    return new Task(decider.with(answer.tree()), answer.label(), answer.facts());
  }

  /**
   * Returns this task after it has set {@code no_new_privs}, as systemd services and containers do.
   * From then on an exec, a hat or a change of profile may add to the profiles that confine it, and
   * fails with EPERM if it would drop one. The tasks that it becomes keep the flag.
   */
  public Task withNoNewPrivs() {
    return new Task(decider, confinement, facts.and(TaskFacts.NO_NEW_PRIVS));
  }

  /**
   * Returns this task with root's capabilities, which exempt it from each {@link Restriction}. Its
   * profiles' capability rules still hold. The tasks that it becomes are privileged too.
   */
  public Task privileged() {
    return new Task(decider, confinement, facts.and(TaskFacts.PRIVILEGED));
  }

  /** Returns the masks for a path, as the kernel's query file reports them. */
  public Masks fileMasks(String path, boolean owner) {
    return fileMasks(Bytes.encode(path), owner);
  }

  /** Like {@link #fileMasks(String, boolean)}. The bytes are matched as they are. */
  public Masks fileMasks(byte[] path, boolean owner) {
    byte[] query = new byte[path.length + 1];
    query[0] = MediationClass.FILE;
    System.arraycopy(path, 0, query, 1, path.length);
    return masks(decider.query(confinement, query, owner));
  }

  /** Returns the masks for a raw query, whose first byte is the mediation class. */
  public Masks masks(byte[] query) {
    return masks(decider.query(confinement, query, true));
  }

  private static Masks masks(Perms perms) {
    return new Masks(perms.allow(), perms.deny(), perms.audit(), perms.quiet());
  }

  /** Returns the label, named from the root namespace. */
  public Label label() {
    return confinement.label();
  }

  /** Returns the label and mode as a process in the root namespace reads them in /proc. */
  public SecurityContext context() {
    return contextFrom("").orElseThrow();
  }

  /** Returns the label and mode as a process in that namespace reads them; empty if it cannot. */
  public Optional<SecurityContext> contextFrom(String namespace) {
    return confinement.isVisibleFrom(namespace)
        ? Optional.of(SecurityContext.of(confinement, namespace))
        : Optional.empty();
  }

  /** Returns the policy, with any profiles that complain mode has made up for this task. */
  public Policy policy() {
    return new Policy(decider);
  }

  @Override
  public String toString() {
    return context().toString();
  }
}
