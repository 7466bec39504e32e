package io.github.aamatch.analyze.explain;

import io.github.aamatch.analyze.forms.FileForms;
import io.github.aamatch.analyze.forms.MountForms;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.layout.RequestField;
import io.github.aamatch.match.decide.Answer.Refusal;
import io.github.aamatch.match.profile.PackedProfile;
import io.github.aamatch.match.question.MountFlags;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.rules.CapabilityRule;
import io.github.aamatch.rules.ChangeProfileRule;
import io.github.aamatch.rules.Exec;
import io.github.aamatch.rules.FilePermission;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.Literal;
import io.github.aamatch.rules.MountOptions;
import io.github.aamatch.rules.MountRule;
import io.github.aamatch.rules.PivotRootRule;
import io.github.aamatch.rules.RlimitRule;
import io.github.aamatch.rules.Rule;
import java.util.ArrayList;
import java.util.List;

/** Writes the narrowest rules that might overcome a refusal. Whether one does is tried later. */
final class RuleSuggester {
  private static final int WRITES = FileForms.WRITING & ~Access.APPEND;

  private RuleSuggester() {}

  /**
   * Returns the rules to try, the best first.
   *
   * @param failures the objecting profile's look-ups that lacked a permission
   * @throws IllegalArgumentException if the language has no words for the request
   */
  static List<Rule> of(Question question, Refusal refusal, List<RuleLookup> failures) {
    if (question instanceof Question.Capability || failures.isEmpty()) {
      return withoutAutomaton(question, refusal);
    }
    RuleLookup failure = failures.get(0);
    if (failure.probe.file()) {
      return inFileAutomaton(question, failure);
    }
    if (question instanceof Question.OfClass q) {
      return List.of(ofClass(q, failure));
    } else if (question instanceof Question.Socket q) {
      return SocketSuggester.of(q, failure);
    }
    return List.of(mount(question, failure));
  }

  private static List<Rule> withoutAutomaton(Question question, Refusal refusal) {
    if (question instanceof Question.Capability
        || (question instanceof Question.OfClass
            && Linux.CAPABILITIES.containsAll(refusal.missing()))) {
      return List.of(CapabilityRule.of(refusal.missing().toArray(new String[0])));
    } else if (question instanceof Question.Rlimit q) {
      String resource = Linux.RLIMITS.get(q.resource());
      long value =
          resource.equals("nice") ? q.value() - PackedProfile.Rlimits.NICE_OFFSET : q.value();
      return List.of(
          q.value() < 0 ? RlimitRule.unlimited(resource) : RlimitRule.of(resource, value));
    } else if (question instanceof Question.Socket q) {
      return List.of(SocketSuggester.plain(q));
    }
    return List.of();
  }

  private static List<Rule> inFileAutomaton(Question question, RuleLookup failure) {
    String name = Bytes.decode(failure.input);
    int missing = failure.missing();
    boolean owner = failure.probe.owner();
    if (question instanceof Question.ChangeProfile) {
      return List.of(ChangeProfileRule.to(Literal.of(name)));
    }
    if (question instanceof Question.Exec q && q.onExec() != null && missing == Access.ON_EXEC) {
      return List.of(
          ChangeProfileRule.to(Literal.of(q.onExec())).onExec(Literal.of(q.program().path())));
    }
    if (question instanceof Question.Link q && missing == Access.LINK) {
      String[] names = name.split("\0", -1);
      Literal target = Literal.of(names.length > 1 ? names[1] : q.target().path());
      return List.of(
          owned(FileRule.of(Literal.of(names[0]), FilePermission.LINK).linkingTo(target), owner));
    }
    Literal path = Literal.of(name);
    FilePermission[] letters = letters(missing);
    if ((missing & Access.EXEC) == 0) {
      return List.of(owned(FileRule.of(path, letters), owner));
    }
    // A program that has a profile of its own should get it.
    List<Rule> rules = new ArrayList<>();
    for (Exec mode : List.of(Exec.child(), Exec.profile(), Exec.inherit())) {
      rules.add(owned(FileRule.of(path, mode, letters), owner));
    }
    return rules;
  }

  private static FileRule owned(FileRule rule, boolean owner) {
    return owner ? rule.owner() : rule;
  }

  private static FilePermission[] letters(int mask) {
    List<FilePermission> letters = new ArrayList<>();
    for (FilePermission letter : FilePermission.values()) {
      int stands =
          switch (letter) {
            case READ -> Access.READ | Access.GETATTR;
            case WRITE -> WRITES;
            case APPEND -> Access.APPEND;
            case LINK -> Access.LINK;
            case LOCK -> Access.LOCK;
            case MMAP -> Access.MMAP_EXEC;
          };
      if ((mask & stands) != 0) {
        letters.add(letter);
      }
    }
    return letters.toArray(new FilePermission[0]);
  }

  /** Reads the fields back from the input, which holds only what the kernel heeds in the call. */
  private static Rule mount(Question question, RuleLookup failure) {
    String[] fields = Bytes.decode(failure.input, 1, failure.input.length - 1).split("\0", -1);
    Literal point = Literal.of(fields[0]);
    if (question instanceof Question.PivotRoot) {
      return PivotRootRule.of().withNewRoot(point).withOldRoot(Literal.of(fields[1]));
    }
    if (question instanceof Question.Umount) {
      return MountRule.of(MountRule.Operation.UMOUNT).withMountPoint(point);
    }
    int flags = MountForms.decodeFlags(Bytes.encode(fields[3]));
    List<String> options = MountFlags.words(flags);
    if ((flags & MountFlags.READ_ONLY) == 0) {
      options.add(0, "rw");
    }
    MountRule rule =
        MountRule.of(MountRule.Operation.MOUNT)
            .withMountPoint(point)
            .withOptions(MountOptions.of(options.toArray(new String[0])));
    rule = fields[1].isEmpty() ? rule : rule.withSource(Literal.of(fields[1]));
    return fields[2].isEmpty() ? rule : rule.withTypes(Literal.of(fields[2]));
  }

  /** Names each field that the request gives, with the task's label as it was looked up. */
  private static Rule ofClass(Question.OfClass q, RuleLookup failure) {
    Rule rule = q.type().rule(failure.probe.request(), q.layout());
    for (RequestField field : q.layout().fields()) {
      boolean isTask = field.kind() == RequestField.Kind.TASK;
      String value = isTask ? DecidingRules.label(q, failure) : q.value(field);
      if (value != null
          && !(value.isEmpty() && field.usual() != null)
          && !field.isTemporary(value)
          && !field.isSecondLook()) {
        rule = field.add(rule, Literal.of(value));
      }
    }
    return rule;
  }
}
