package io.github.aamatch.cli.review;

import io.github.aamatch.analyze.PolicyInput;
import io.github.aamatch.analyze.Reach;
import io.github.aamatch.analyze.reach.RuleText;
import io.github.aamatch.cli.command.Console;
import io.github.aamatch.cli.command.PolicyOptions;
import io.github.aamatch.cli.command.Subcommand;
import io.github.aamatch.cli.report.JsonObject;
import io.github.aamatch.cli.report.Reports;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.match.FileAccess;
import io.github.aamatch.match.question.RequestWords;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Finds the profiles that can make some request that a rule covers. */
@Command(
    description = {
      "Tell whether a profile can make any request that a rule covers, and show one.",
      "Without --profile, lists every profile that can."
    },
    footer = {
      "",
      "Exit status: 0 some profile can, 1 none can.",
      "",
      "Examples:",
      "  aamatch reach web.bin '/etc/**' w",
      "  aamatch reach web.bin 'network inet raw'",
      "  aamatch reach --follow web.bin capability sys_module"
    })
public final class ReachCommand extends Subcommand {
  @Parameters(index = "0", paramLabel = "POLICY", description = PolicyOptions.POLICY)
  Path policy = Path.of("");

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "RULE",
      description =
          "A rule of any class, which may hold globs. For files, a glob and letters of rwalkmx, of"
              + " which any one will do; w is every way to change a file.")
  List<String> words = new ArrayList<>();

  @Option(
      names = "--follow",
      description =
          "Also go through exec, hat and change_profile transitions, and through files that one"
              + " profile may write and another runs. Shows the shortest chain.")
  boolean follow;

  @Option(names = "--no-written-files", description = "With --follow, go through transitions only.")
  boolean noWrittenFiles;

  @Option(names = "--profile", paramLabel = "NAME", description = "Ask about this profile only.")
  @Nullable String profile;

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  @Mixin PolicyOptions options = new PolicyOptions();

  @Override
  public int run(Console console) throws IOException {
    if (noWrittenFiles && !follow) {
      throw new IllegalArgumentException("--no-written-files needs --follow");
    }
    String rule = String.join(" ", words);
    // A glob that is a word of its own is not policy text: it may hold spaces and commas.
    boolean files =
        words.size() == 2
            && !words.get(0).matches("[a-z_]+( .*)?")
            && !words.get(1).matches("[a-zA-Z]*(,|[iuUpPcC]x[a-z]*)");
    String glob = words.get(0);
    Set<FileAccess> accesses = files ? accesses(words.get(1)) : Set.of();
    if (!files) {
      RuleText.parse(rule, 0, new SourcePosition("the question", 1, 1), limits());
    }
    Limits limits = limits();
    // Only an answer about all profiles, or about where one leads, depends on every file.
    PolicyInput input =
        profile == null || follow
            ? options.read(policy, limits)
            : options.readForQuestion(policy, limits);
    List<String> warnings = new ArrayList<>();
    Reach reach = Reach.of(input).withWarnings(warnings::add);
    if (follow) {
      reach = noWrittenFiles ? reach.followingTransitionsOnly() : reach.following();
    }
    List<Diagnostic> ignored =
        input.isKernelNamed() || (!files && !rule.matches("(owner |other |file )*[/\"].*"))
            ? input.ignoredRules()
            : List.of();
    ignored.forEach(one -> console.warn(one.position() + ": " + one.message()));
    List<Reach.Example> found =
        profile == null
            ? files ? reach.who(glob, accesses) : reach.who(rule)
            : (files ? reach.can(profile, glob, accesses) : reach.can(profile, rule))
                .stream().toList();
    warnings.forEach(console::warn);
    if (json) {
      List<JsonObject> examples = found.stream().map(Reports::example).toList();
      console.json(
          new JsonObject()
              .put("reachable", !found.isEmpty())
              .put("examples", examples)
              .put("warnings", warnings)
              .put("ignored", ignored.stream().map(Reports::error).toList()));
    } else if (found.isEmpty()) {
      String who = profile == null ? "no profile has " : profile + " has no ";
      String what = RequestWords.hasWildcard(glob) ? "anything in " + glob : "the one path " + glob;
      String answer =
          files
              ? who + words.get(1) + " access to " + what
              : (profile == null ? "no profile can make a" : profile + " can make no")
                  + " request of '"
                  + rule
                  + "'";
      console.line(Bytes.printable("no: " + answer + (follow ? ", even through transitions" : "")));
    } else {
      found.forEach(example -> Reports.lines(example).forEach(console::line));
    }
    return found.isEmpty() ? NO : YES;
  }

  private static Set<FileAccess> accesses(String permissions) {
    Set<FileAccess> accesses = EnumSet.noneOf(FileAccess.class);
    for (int i = 0; i < permissions.length(); i++) {
      accesses.addAll(
          switch (permissions.charAt(i)) {
            case 'r' -> Set.of(FileAccess.READ);
            case 'w' -> Reach.WRITING;
            case 'a' -> Set.of(FileAccess.APPEND);
            case 'l' -> Set.of(FileAccess.LINK);
            case 'k' -> Set.of(FileAccess.LOCK);
            case 'm' -> Set.of(FileAccess.MMAP);
            case 'x' -> Set.of(FileAccess.EXEC);
            default ->
                throw new IllegalArgumentException(
                    "unknown permissions " + permissions + "; use letters of rwalkmx");
          });
    }
    return accesses;
  }
}
