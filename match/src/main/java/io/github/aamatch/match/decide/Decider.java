package io.github.aamatch.match.decide;

import static io.github.aamatch.core.internal.KernelBehaviour.IO_URING_FALLS_BACK_TO_SYS_ADMIN;
import static io.github.aamatch.core.internal.KernelBehaviour.SHIPS_UNCONFINED_RESTRICTED;
import static io.github.aamatch.core.internal.KernelBehaviour.SHIPS_USERNS_RESTRICTED;
import static io.github.aamatch.core.internal.KernelBehaviour.USERNS_CHANGES_LABEL;

import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.AuditMode;
import io.github.aamatch.match.Restriction;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.TaskFacts;
import io.github.aamatch.match.stream.Dialect;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.match.stream.StoredCopy;
import io.github.aamatch.match.tree.LabelResolver;
import io.github.aamatch.match.tree.ProfileTree;
import io.github.aamatch.match.tree.ResolvedLabel;
import io.github.aamatch.match.tree.TreeEditor;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;

/** A kernel with policy loaded, which answers questions. Immutable. */
public record Decider(
    Kernel kernel,
    Limits limits,
    AuditMode level,
    Set<Restriction> restrictions,
    ProfileTree tree) {
  /** Starts with the restrictions that the kernel's distribution turns on. */
  public static Decider empty(Kernel kernel, Limits limits) {
    return new Decider(kernel, limits, AuditMode.NORMAL, Set.of(), ProfileTree.EMPTY)
        .with(Restriction.USERNS, SHIPS_USERNS_RESTRICTED.holdsOn(kernel))
        .with(Restriction.UNCONFINED, SHIPS_UNCONFINED_RESTRICTED.holdsOn(kernel));
  }

  public Decider with(Restriction restriction, boolean on) {
    Set<Restriction> changed = new HashSet<>(restrictions);
    if (on) {
      changed.add(restriction);
    } else {
      changed.remove(restriction);
    }
    return new Decider(kernel, limits, level, Set.copyOf(changed), tree);
  }

  public Decider with(ProfileTree other) {
    return new Decider(kernel, limits, level, restrictions, other);
  }

  public Decider with(AuditMode other) {
    return new Decider(kernel, limits, other, restrictions, tree);
  }

  /**
   * Loads a packed stream as a loader in {@code namespace} would.
   *
   * @param warnings told of faults that the kernel lets through
   * @throws MalformedPolicyException if the kernel would refuse
   */
  public Decider load(String namespace, byte[] packed, boolean replace, Consumer<String> warnings) {
    PackedStream stream = PackedStream.read(packed, Dialect.of(kernel), limits);
    Decider loaded = load(namespace, packed, stream, replace);
    stream.warnings().forEach(warnings);
    return loaded;
  }

  /** Replaces profiles with those of {@code packed}, which it keeps and nobody may change. */
  public Decider replaceInPlace(byte[] packed) {
    return load("", packed, PackedStream.readInPlace(packed, Dialect.of(kernel), limits), true);
  }

  private Decider load(String namespace, byte[] packed, PackedStream stream, boolean replace) {
    StoredCopy.check(packed, stream, Dialect.of(kernel));
    return with(TreeEditor.load(tree, namespace, stream, replace));
  }

  /**
   * Answers for a task labelled {@code subject}.
   *
   * @throws io.github.aamatch.core.PolicyException if the question names a peer that is not loaded
   */
  public Answer decide(ResolvedLabel subject, Question asked) {
    Question question = asked.plain();
    Enforcement enforcement = new Enforcement(this, subject, asked.facts());
    if (question instanceof Question.File q) {
      FileMediation.access(enforcement, q);
    } else if (question instanceof Question.Link q) {
      LinkMediation.link(enforcement, q);
    } else if (question instanceof Question.Exec q) {
      ExecMediation.exec(enforcement, q);
    } else if (question instanceof Question.ChangeHat q) {
      ChangeHatMediation.change(enforcement, q.hats());
    } else if (question instanceof Question.ChangeProfile q) {
      ChangeProfileMediation.change(enforcement, q.target());
    } else if (question instanceof Question.Capability q) {
      CapabilityMediation.capability(enforcement, q.number());
    } else if (question instanceof Question.Rlimit q) {
      RlimitMediation.rlimit(enforcement, q);
    } else if (question instanceof Question.Socket q) {
      SocketMediation.decide(enforcement, q);
    } else if (question instanceof Question.Mount q) {
      MountMediation.mount(enforcement, q);
    } else if (question instanceof Question.Umount q) {
      MountMediation.umount(enforcement, q);
    } else if (question instanceof Question.PivotRoot q) {
      MountMediation.pivotRoot(enforcement, q);
    } else {
      Question.OfClass q = (Question.OfClass) question;
      ResolvedLabel other = q.task() == null ? null : LabelResolver.require(tree, q.task());
      if (q.type().equals(ClassLayouts.USERNS) && enforcement.has(USERNS_CHANGES_LABEL)) {
        UsernsMediation.create(enforcement, q);
      } else if (q.type().equals(ClassLayouts.IO_URING)
          && enforcement.has(IO_URING_FALLS_BACK_TO_SYS_ADMIN)) {
        IoUringMediation.decide(enforcement, q, other);
      } else {
        ClassMediation.decide(enforcement, q, other);
      }
    }
    return enforcement.answer(NeededCapability.lackedBy(this, subject, question));
  }

  /** Answers a raw query; see {@link RawQuery}. */
  public Perms query(ResolvedLabel subject, byte[] query, boolean owner) {
    return RawQuery.answer(new Enforcement(this, subject, TaskFacts.NONE), query, owner);
  }
}
