package io.github.aamatch.analyze;

import io.github.aamatch.analyze.explain.EmptyProfiles;
import io.github.aamatch.analyze.explain.ProcessIds;
import io.github.aamatch.analyze.explain.RequestExplainer;
import io.github.aamatch.analyze.explain.TextPolicy;
import io.github.aamatch.analyze.log.LogGroup;
import io.github.aamatch.analyze.log.LogReader;
import io.github.aamatch.analyze.log.LogReplay;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.core.io.FileNames;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.QuestionParser;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.rules.ProfileSet;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Explains the decisions of policy text: which rules grant or deny a request, which come near, and
 * what rule would allow it.
 *
 * <pre>{@code
 * Explainer explainer = Explainer.of(PolicyParser.create().parse(file));
 * System.out.println(explainer.explain("web", Request.parse("/srv/www/ r")));
 * }</pre>
 *
 * <p>Making one compiles the policy, so keep it for many requests. Threads may share it.
 */
public final class Explainer {
  private final TextPolicy policy;
  private final Limits limits;

  /** Whether there is no policy, so that every profile is taken to be empty. */
  private final boolean absent;

  private Explainer(TextPolicy policy, Limits limits, boolean absent) {
    this.absent = absent;
    this.policy = policy;
    this.limits = limits;
  }

  /** Like {@link #of(List, Kernel, Limits)}, for the default kernel and limits. */
  public static Explainer of(ProfileSet profiles) {
    return of(List.of(profiles), Kernel.byDefault(), Limits.defaults());
  }

  /**
   * Compiles and loads files of policy in order. A profile replaces an earlier one of its name.
   *
   * @throws PolicyException if one does not compile or load, or passes a limit
   */
  public static Explainer of(List<ProfileSet> files, Kernel kernel, Limits limits) {
    return new Explainer(new TextPolicy(files, kernel, limits), limits, false);
  }

  /**
   * Loads what a reader found, for its kernel and within its limits. Compiled policy has no rules
   * to cite, and its suggestions are tried in an empty profile.
   *
   * @throws PolicyException as {@link PolicyInput#load} does
   */
  public static Explainer of(PolicyInput input) {
    Limits limits = input.limits();
    return new Explainer(
        input.isText() ? input.loadText(input.kernel(), limits) : compiled(input), limits, false);
  }

  /** A file whose hats have their parent in a later file is loaded after the others. */
  private static TextPolicy compiled(PolicyInput input) {
    Decider loaded = Decider.empty(input.kernel(), input.limits());
    List<CompiledPolicy> pending = input.compile().files();
    for (int before = -1; pending.size() != before; ) {
      before = pending.size();
      List<CompiledPolicy> refused = new ArrayList<>();
      for (CompiledPolicy file : pending) {
        try {
          loaded = loaded.load("", file.toBytes(), true, warning -> {});
        } catch (MalformedPolicyException e) {
          refused.add(file);
        }
      }
      pending = refused;
    }
    if (!pending.isEmpty()) {
      input.load(); // reports them
    }
    return new TextPolicy(loaded);
  }

  /**
   * Returns an explainer for logs whose policy is not at hand. It takes the log's word for each
   * denial, and suggests what an empty profile would need.
   */
  public static Explainer withoutPolicy(Kernel kernel, Limits limits) {
    return new Explainer(new TextPolicy(Decider.empty(kernel, limits)), limits, true);
  }

  /**
   * Explains the answer to a task with a label such as {@code web}, {@code web//hat} or {@code
   * a//&b}. A peer that the policy lacks is taken to agree, and a note says so.
   *
   * @throws PolicyException if the policy lacks a profile of the label
   * @throws IllegalArgumentException if the label is blank
   */
  public Explanation explain(String label, Request request) {
    Question question = QuestionParser.parse(request.toString());
    WorkBudget work = WorkBudget.forAnalysis(limits, "explaining " + request);
    Label task = Label.parse(label);
    TextPolicy asked =
        absent
            ? EmptyProfiles.named(
                EmptyProfiles.needed(task, question), question, policy.decider().kernel(), limits)
            : policy;
    return new Explanation(
        ProcessIds.removeFrom(RequestExplainer.explain(asked, task, question, work), ""));
  }

  /** Like {@link #explainLog(String, InputStream)}, for a file. */
  public List<LogEntry> explainLog(Path file) throws IOException {
    try (InputStream in = openLog(file)) {
      return explainLog(file.toString(), in);
    }
  }

  static InputStream openLog(Path log) throws IOException {
    if (Files.isDirectory(log)) {
      throw new IOException(FileNames.name(log) + ": is a directory");
    }
    return Files.newInputStream(log);
  }

  /**
   * Explains each distinct request in an audit, dmesg, syslog or journal log, or in the output of
   * aa-notify or aa-log, in the order of their first lines. The log may be UTF-8 or UTF-16,
   * gzipped, and wrapped. Lines that are not AppArmor's decisions are passed over and take no
   * memory. The stream is read to its end and left open.
   *
   * @param name what messages call the log
   * @throws LimitExceededException past {@link Limit#LOG_BYTES}, {@link Limit#FILE_BYTES} in a
   *     line, {@link Limit#TEXT_BYTES}, {@link Limit#LOG_REQUESTS} or {@link Limit#ANALYSIS_WORK}
   */
  public List<LogEntry> explainLog(String name, InputStream in) throws IOException {
    return explainLog(name, in, warning -> {});
  }

  /**
   * Like {@link #explainLog(String, InputStream)}. {@code warnings} is told if the kernel left
   * records out, or if no line was understood as AppArmor's; only in that case is there a warning
   * and no entry. Warnings are not escaped, and their wording may change.
   */
  public List<LogEntry> explainLog(String name, InputStream in, Consumer<String> warnings)
      throws IOException {
    List<LogGroup> groups = LogReader.read(name, in, limits, warnings);
    return LogReplay.advise(policy, absent, groups, WorkBudget.forAnalysis(limits, name)).stream()
        .map(LogEntry::new)
        .toList();
  }
}
