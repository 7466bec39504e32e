package io.github.aamatch.web;

import io.github.aamatch.analyze.Explainer;
import io.github.aamatch.analyze.PolicyInput;
import io.github.aamatch.analyze.PolicySource;
import io.github.aamatch.analyze.compat.AssumedAbi;
import io.github.aamatch.analyze.explain.PathAccesses;
import io.github.aamatch.analyze.input.InputAccess;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.internal.Messages;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.Task;
import io.github.aamatch.match.decide.PolicyAccess;
import io.github.aamatch.match.question.BarePath;
import io.github.aamatch.match.question.RequestWords;
import io.github.aamatch.pack.Compilation;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.ProfileSet;
import io.github.aamatch.web.standin.PageFiles;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A draft that has compiled and loaded, and the questions that it answers. */
final class CompiledDraft {
  final Draft draft;
  private final PolicyInput input;
  private final List<String> included;
  private final List<Diagnostic> warnings = new ArrayList<>();
  private final byte[] packed;
  private final Policy policy;

  /** Null until it is needed, since it compiles the text again. */
  private @Nullable Explainer explainer;

  CompiledDraft(Draft draft) throws IOException {
    this.draft = draft;
    input = draft.read();
    included = PageFiles.included();
    if (!input.isText()) {
      throw new PolicyException(draft.name() + ": this is compiled policy, and not text");
    }
    PolicySource source = input.sources().get(0);
    ProfileSet rules = source.rules().orElseThrow();
    warnings.addAll(InputAccess.WARNINGS.of(source));
    Compilation compilation = PolicyCompiler.create().withKernel(input.kernel()).compile(rules);
    compilation.warnings().forEach(warning -> warnings.add(warning.diagnostic()));
    packed = compilation.policy().toBytes();
    policy = compilation.policy().load(input.kernel());
  }

  Reply summary() {
    List<String> notes = new ArrayList<>(input.kernel().warnings());
    notes.addAll(input.warnings());
    return new Reply()
        .put("profiles", input.sources().get(0).profiles().stream().map(String::valueOf).toList())
        .put("kernel", input.kernel().name())
        .put("bytes", packed)
        .put("included", included)
        .put("warnings", warnings.stream().map(Replies::diagnostic).toList())
        .put("notes", Replies.printable(notes));
  }

  Reply query(String label, String text) {
    List<String> notes = new ArrayList<>();
    if (RequestWords.hasWildcard(text)) {
      notes.add("a request has no globs, so *, ?, [ and { stand for themselves");
    }
    BarePath bare = BarePath.parse(text);
    Reply reply =
        bare == null ? decide(label, Request.parse(text), notes) : list(label, bare, notes);
    return reply.put("notes", Replies.printable(notes));
  }

  private Reply decide(String label, Request request, List<String> notes) {
    Task task = policy.task(label);
    Decision decision = task.decide(request);
    if (!decision.isAllowed()) {
      AssumedAbi.ofDenial(input, task.label(), request).ifPresent(notes::add);
    }
    return new Reply()
        .put("outcome", Messages.word(decision.outcome()))
        .put("decision", decision.toString())
        .put("log", decision.auditLines())
        .put("walks", WalkTraces.of(PolicyAccess.DECIDER.of(policy), task.label(), request));
  }

  private Reply list(String label, BarePath bare, List<String> notes) {
    PathAccesses accesses = new PathAccesses(policy.task(label), bare.path(), bare.owner());
    accesses.warning().ifPresent(notes::add);
    String outcome = accesses.allowed.isEmpty() ? "complained" : "allowed";
    return new Reply()
        .put("outcome", accesses.any() ? outcome : "denied")
        .put("decision", String.join("\n", accesses.lines()))
        .put("log", List.of());
  }

  Reply explain(String label, String request) {
    return Replies.explanation(explainer().explain(label, Request.parse(request)));
  }

  Explainer explainer() {
    if (explainer == null) {
      explainer = Explainer.of(input);
    }
    return explainer;
  }
}
