package io.github.aamatch.analyze;

import io.github.aamatch.analyze.explain.NearestAttachment;
import io.github.aamatch.analyze.input.Workers;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.decide.PolicyAccess;
import io.github.aamatch.match.profile.RuleTable;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.table.LeftMatch;
import io.github.aamatch.match.table.WalkEnd;
import io.github.aamatch.match.tree.LabelResolver;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ResolvedLabel;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the files of policy text that can have a say in one request. The kernel comes to a
 * profile in two ways only: by a name, which stands in the label, the request or an exec rule of
 * the label, or by its attachment. A chosen file is compiled whole, so one that is broken is left
 * out just as it is from the whole tree. Choosing too many costs only time.
 */
final class RequestScope {
  private final PolicyInput input;
  private final PolicyCompiler compiler;
  private final Set<PolicySource> chosen = new HashSet<>();

  private RequestScope(PolicyInput input) {
    this.input = input;
    this.compiler = EveryRule.compiler(input, input.kernel());
  }

  /** Returns the sources to load, in their order; some may be only heads. All must be text. */
  static List<PolicySource> of(PolicyInput input, Label label, Question question) {
    RequestScope scope = new RequestScope(input);
    if (!scope.chooseInterdependent()) {
      return input.sources();
    }
    List<ProfileName> required = new ArrayList<>(label.profiles());
    if (question.plain() instanceof Question.OfClass q && q.task() != null) {
      required.addAll(q.task().profiles());
    }
    required.forEach(name -> scope.chooseNamedIn(name.name()));
    namesIn(question).forEach(scope::chooseNamedIn);
    Location program = program(question.plain());
    if (program != null) {
      scope.chooseForExec(label, program);
    }
    return scope.sources(required.stream().allMatch(scope::isDefined));
  }

  /**
   * Chooses the files that create a namespace, or that add to or replace another's profile. Returns
   * false if a name has escapes or blanks at its ends, so that it is not loaded as it is written.
   */
  private boolean chooseInterdependent() {
    Set<String> seen = new HashSet<>();
    for (PolicySource source : input.sources()) {
      for (Profile profile : headsOf(source).profiles()) {
        String name = profile.name();
        if (name.contains("\\") || name.startsWith(":") || !name.equals(name.trim())) {
          return false;
        }
        if (!seen.add(name) || name.contains(Names.CHILD) || profile.namespace().isPresent()) {
          chooseNamedIn(name);
        }
      }
    }
    return true;
  }

  private static ProfileSet headsOf(PolicySource source) {
    return source.heads().rules().orElseThrow();
  }

  /** However a kernel splits a text into profiles, each one's name is a part of the text. */
  private void chooseNamedIn(@Nullable String text) {
    for (PolicySource source : text == null ? List.<PolicySource>of() : input.sources()) {
      for (Profile profile : headsOf(source).profiles()) {
        if (String.valueOf(text).contains(profile.name())) {
          chosen.add(source);
        }
      }
    }
  }

  private static List<@Nullable String> namesIn(Question asked) {
    List<@Nullable String> names = new ArrayList<>();
    List<ProfileName> kept = asked.facts().kept();
    if (kept != null) {
      kept.forEach(name -> names.add(name.name()));
    }
    Question question = asked.plain();
    if (question instanceof Question.Exec q) {
      names.add(q.onExec());
    } else if (question instanceof Question.ChangeProfile q) {
      names.add(q.target());
    } else if (question instanceof Question.Socket q) {
      names.add(q.peerLabel());
      names.add(q.creator());
    } else if (question instanceof Question.OfClass q) {
      names.addAll(q.values().values());
      names.add(Names.UNPRIVILEGED_USERNS);
    }
    return names;
  }

  private static @Nullable Location program(Question question) {
    if (question instanceof Question.File q && (q.mask() & Access.EXEC) != 0) {
      return q.file();
    }
    return question instanceof Question.Exec q ? q.program() : null;
  }

  private void chooseForExec(Label label, Location program) {
    // Each profile's flags decide by which name it knows the program.
    Set<String> paths = new HashSet<>(Set.of(program.path()));
    try {
      Decider own = PolicyAccess.DECIDER.of(input.only(sources(true)).quietly().load());
      for (LoadedProfile member : LabelResolver.require(own.tree(), label).profiles()) {
        Question exec = new Question.Exec(program, false, Map.of(), null);
        Optional.ofNullable(own.decide(ResolvedLabel.of(member), exec).name())
            .ifPresent(paths::add);
        RuleTable files = member.rules().file();
        if (files != null) {
          files.transitions().forEach(this::chooseNamedIn);
        }
      }
    } catch (PolicyException e) {
      return; // The label does not load, which the caller is about to find.
    }
    List<PolicySource> all = input.sources();
    List<Boolean> attached = Workers.map(all, (source, threads) -> mayAttach(source, paths));
    for (int i = 0; i < all.size(); i++) {
      if (attached.get(i)) {
        chosen.add(all.get(i));
      }
    }
    paths.forEach(this::chooseNearest);
  }

  /** Walks the compiled attachment, since some kernels match other paths than its glob does. */
  private boolean mayAttach(PolicySource source, Set<String> paths) {
    for (LoadedProfile profile : loadAlone(source.heads())) {
      RuleTable table = profile.rules().attachment();
      for (String path : paths) {
        if (table == null ? profile.base().equals(path) : accepts(table, Bytes.encode(path))) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean accepts(RuleTable attachment, byte[] path) {
    LeftMatch method = LeftMatch.of(input.kernel());
    WalkEnd end = attachment.tables().leftMatch(attachment.start(), path, 0, path.length, method);
    return attachment.perms(end.state()).allow() != 0;
  }

  /** An explanation cites the attachment that comes nearest, among the files that load. */
  private void chooseNearest(String path) {
    List<PolicySource> rest = new ArrayList<>(input.sources());
    while (true) {
      List<ProfileSet> heads = rest.stream().map(RequestScope::headsOf).toList();
      List<PolicySource> near =
          NearestAttachment.among(heads, path, input.limits()).stream().map(rest::get).toList();
      chosen.addAll(near);
      if (near.isEmpty() || near.stream().anyMatch(source -> !loadAlone(source).isEmpty())) {
        return;
      }
      rest.removeAll(near);
    }
  }

  /** Returns a file's top-level profiles in the root namespace; none if it does not load. */
  private List<LoadedProfile> loadAlone(PolicySource source) {
    try {
      Policy alone = source.compile(compiler.withExecutor(Runnable::run)).load(input.kernel());
      return PolicyAccess.DECIDER.of(alone).tree().topLevel("");
    } catch (PolicyException e) {
      return List.of();
    }
  }

  private boolean isDefined(ProfileName name) {
    return name.name().equals(Names.UNCONFINED)
        || chosen.stream().anyMatch(source -> source.profiles().contains(name));
  }

  /**
   * Adds one file's heads, so that something loads even if every chosen file is broken. Where a
   * name is unknown it adds those of all, since the message then suggests other names.
   */
  private List<PolicySource> sources(boolean namesKnown) {
    List<PolicySource> sources = new ArrayList<>();
    boolean loads = false;
    for (PolicySource source : input.sources()) {
      if (chosen.contains(source)) {
        sources.add(source);
      } else if (!namesKnown || (!loads && !loadAlone(source.heads()).isEmpty())) {
        sources.add(source.heads());
        loads = true;
      }
    }
    return sources;
  }
}
