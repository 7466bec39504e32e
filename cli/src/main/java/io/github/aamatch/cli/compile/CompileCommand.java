package io.github.aamatch.cli.compile;

import io.github.aamatch.analyze.cache.CompileCache;
import io.github.aamatch.analyze.input.CompileInputs;
import io.github.aamatch.analyze.input.InputNotes;
import io.github.aamatch.analyze.input.PolicyText;
import io.github.aamatch.analyze.input.SearchPath;
import io.github.aamatch.analyze.input.Workers;
import io.github.aamatch.cli.command.Console;
import io.github.aamatch.cli.command.Errors;
import io.github.aamatch.cli.command.PolicyOptions;
import io.github.aamatch.cli.command.Subcommand;
import io.github.aamatch.cli.compile.FileCompiler.Product;
import io.github.aamatch.cli.compile.FileCompiler.Result;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.WorkProgress;
import io.github.aamatch.core.io.AtomicFiles;
import io.github.aamatch.core.io.FileNames;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.pack.compile.Parallel;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

/** Compiles policy text, with the flags that apparmor_parser takes for that job. */
@Command(
    description = "Compile policy text into the bytes that a kernel loads, without loading them.",
    footer = {
      "",
      "Examples:",
      "  aamatch compile --kernel 6.12 -o web.bin web.profile",
      "  aamatch compile -b /etc/apparmor.d --out-dir out /etc/apparmor.d"
    })
public final class CompileCommand extends Subcommand {
  private static final int MOST_THREADS = 1024;

  @Parameters(
      paramLabel = "FILE",
      description =
          "A file of policy text, or a directory, archive or ConfigMap of them. Default: standard input.")
  List<Path> files = new ArrayList<>();

  @Option(
      names = {"-o", "--ofile"},
      paramLabel = "FILE",
      description = "Write all profiles to FILE, if all compile.")
  @Nullable Path outputFile;

  @Option(
      names = "--out-dir",
      paramLabel = "DIR",
      description = "Write DIR/<file name>.bin for each file that compiles.")
  @Nullable Path outputDirectory;

  @Option(
      names = {"-S", "--stdout"},
      description = "Write the compiled policy to standard output.")
  boolean toStandardOutput;

  @Option(
      names = {"-N", "--names"},
      description = "Only list the names of the profiles.")
  boolean names;

  @Option(
      names = {"-p", "--preprocess"},
      description = "Only print the text with its includes filled in.")
  boolean preprocess;

  @Option(
      names = {"-Q", "--skip-kernel-load"},
      description = "With no other output, only check that the policy compiles.")
  boolean skipLoad;

  @Option(
      names = {"-a", "--add", "-r", "--replace", "--reload", "-R", "--remove"},
      description = "Refused without -Q, since these would change a running kernel.")
  boolean load;

  @Option(names = "--stats", description = "Report states, bytes, time and the costliest rules.")
  boolean stats;

  @Option(names = "--json", description = "Give the report of --stats as JSON.")
  boolean json;

  @Mixin PolicyOptions policy = new PolicyOptions();
  @Mixin TargetOptions target = new TargetOptions();
  @Mixin WarningOptions warnings = new WarningOptions();

  @Option(
      names = {"-j", "--jobs"},
      paramLabel = "N",
      description = "Threads: a number, xN for N per core, or auto (the default).")
  String jobs = "auto";

  @Option(names = "--max-jobs", hidden = true)
  String maxJobs = "max";

  @Option(names = "--abort-on-error", description = "Stop at the first file that fails.")
  boolean abortOnError;

  @Option(
      names = "--config-file",
      paramLabel = "FILE",
      description = "Read options from a parser.conf first. By default none is read.")
  @Nullable Path configFile;

  @Mixin CacheOptions cache = new CacheOptions();

  private @Nullable CommandLine line;

  @Override
  public void configure(CommandLine commandLine) {
    line = commandLine.setOverwrittenOptionsAllowed(true);
    // apparmor_parser's spelling must be the same option, to keep its place in the search path.
    CommandSpec spec = commandLine.getCommandSpec();
    OptionSpec include = spec.findOption("-I");
    spec.remove(include);
    spec.addOption(include.toBuilder().names("-I", "--include", "--Include").build());
  }

  @Override
  public int run(Console console) throws IOException {
    if (configFile == null) {
      return compile(console, List.of());
    }
    List<String> skipped = new ArrayList<>();
    List<String> all =
        new ArrayList<>(
            ConfigFile.arguments(
                configFile, () -> line().getCommandSpec(), limits(), skipped::add));
    if (all.isEmpty()) {
      return compile(console, skipped);
    }
    all.addAll(rawArguments);
    CompileCommand configured = new CompileCommand();
    try {
      configured.commandLine().parseArgs(all.toArray(new String[0]));
    } catch (ParameterException e) {
      // The command line has been parsed by itself already, so the fault is the file's.
      throw new IllegalArgumentException(FileNames.name(configFile) + ": " + e.getMessage(), e);
    }
    configured.policy.kernel.chosen = policy.kernel.chosen;
    return configured.compile(console, skipped);
  }

  /** Returns picocli's reading of the arguments, which is made late if they were plain. */
  private CommandLine line() {
    if (line == null) {
      line = new CompileCommand().commandLine();
      line.parseArgs(rawArguments.toArray(new String[0]));
    }
    return line;
  }

  private int compile(Console console, List<String> configWarnings) throws IOException {
    checkActions();
    if (cache.purge || cache.printFolders) {
      return manageCache(console);
    }
    Limits limits = limits();
    if (warnings.isQuiet()) {
      policy.kernel.chosen = unannounced -> {};
    }
    Kernel kernel = target.kernel(policy, limits);
    PolicyCompiler compiler = target.compiler(kernel, limits);
    if (!warnOfOptions(console, configWarnings, kernel)) {
      return NO;
    }
    CompileInputs found = new CompileInputs(new SearchPath(policy.includes, policy.base), limits);
    List<PolicyText> inputs = found.read(files, console.in);
    for (PolicyText input : inputs) {
      if (outputFile != null && isSameFile(input.path(), outputFile)) {
        throw new IllegalArgumentException("-o would overwrite its own source, " + input.name());
      }
    }
    if (outputDirectory != null) {
      checkDistinctNames(inputs);
      Files.createDirectories(outputDirectory);
    }

    try (Workers workers = new Workers(Math.min(threads(jobs), threads(maxJobs)));
        OutputFiles output = new OutputFiles(console)) {
      FileCompiler fileCompiler =
          new FileCompiler(
              names ? Product.NAMES : preprocess ? Product.PREPROCESSED : Product.POLICY,
              compiler.withExecutor(workers.executor()),
              target.compression(kernel),
              target.namespace,
              warnings);
      cache.skipRead |= stats || json; // These measure the compiler.
      CachingCompiler caching =
          !cache.isOn() || names || preprocess
              ? null
              : new CachingCompiler(
                  fileCompiler, cache, line().getParseResult(), target.trees, limits, output);
      Deque<Future<Result>> pending = new ArrayDeque<>();
      for (PolicyText input : inputs) {
        pending.add(
            workers
                .executor()
                .submit(
                    () ->
                        store(
                            input,
                            caching == null ? fileCompiler.run(input) : caching.run(input),
                            output)));
      }
      return collect(inputs, found, pending, output, console);
    }
  }

  private int manageCache(Console console) throws IOException {
    List<Path> locations = cache.locations();
    if (locations.isEmpty()) {
      throw new IllegalArgumentException(
          "there is no cache by default; name its directory with -L");
    }
    if (cache.printFolders) {
      for (Path location : locations) {
        console.line(Bytes.printable(FileNames.name(CompileCache.folder(location))));
      }
    } else {
      CompileCache.purge(locations.get(0));
    }
    return YES;
  }

  private int outputs() {
    int count = 0;
    for (boolean chosen :
        List.of(outputFile != null, outputDirectory != null, toStandardOutput, names, preprocess)) {
      count += chosen ? 1 : 0;
    }
    return count;
  }

  private void checkActions() {
    if (load && !skipLoad) {
      throw new IllegalArgumentException(
          "-a, -r and -R would change a running kernel, which aamatch never does. Add -Q to only"
              + " compile, or write the policy with -o FILE and load it with"
              + " 'apparmor_parser --binary --replace FILE'");
    }
    if (outputs() > 1) {
      throw new IllegalArgumentException("choose only one of -o, --out-dir, -S, -N and -p");
    }
  }

  /** Returns false if a warning is an error. */
  private boolean warnOfOptions(Console console, List<String> configWarnings, Kernel kernel) {
    Map<String, String> kinds = new LinkedHashMap<>();
    for (String warning : configWarnings) {
      kinds.put(warning, WarningOptions.CONFIG);
    }
    if (cache.write && !cache.skip && cache.locations().isEmpty()) {
      kinds.put("no cache is written; name its directory with -L", WarningOptions.CACHE);
    }
    if (target.compressesInVain(kernel)) {
      kinds.put(
          "kernel " + kernel + " does not load compressed policy, so it is not compressed",
          WarningOptions.CONFIG);
    }
    boolean passed = true;
    for (Map.Entry<String, String> warning : kinds.entrySet()) {
      passed &= warn(console, warning.getKey(), warning.getValue());
    }
    boolean caches = cache.write && cache.isOn();
    if (outputs() == 0 && !skipLoad && !stats && !json && !caches && !warnings.isQuiet()) {
      console.warn("only checking: nothing is loaded, and nothing is written without -o");
    }
    return passed;
  }

  /** Returns false if it is an error. */
  private boolean warn(Console console, String message, String kind) {
    boolean fatal = warnings.isFatal(kind);
    if (fatal || warnings.shows(kind)) {
      console.warn(message + (fatal ? " [--Werror=" + kind + "]" : ""));
    }
    return !fatal;
  }

  private static boolean isSameFile(@Nullable Path source, Path output) throws IOException {
    return source != null
        && Files.exists(source)
        && Files.exists(output)
        && Files.isSameFile(source, output);
  }

  private static void checkDistinctNames(List<PolicyText> inputs) {
    Map<String, String> paths = new HashMap<>();
    for (PolicyText input : inputs) {
      String other = paths.putIfAbsent(input.fileName(), input.name());
      if (other != null && (input.path() == null || !other.equals(input.name()))) {
        throw new IllegalArgumentException(
            other
                + " and "
                + input.name()
                + " would both be written to "
                + input.fileName()
                + ".bin");
      }
    }
  }

  private static int threads(String word) {
    int cores = Runtime.getRuntime().availableProcessors();
    if (word.equals("auto") || word.equals("max")) {
      return word.equals("auto") ? Workers.automatic() : MOST_THREADS;
    }
    try {
      boolean perCore = word.startsWith("x");
      long count =
          Integer.toUnsignedLong(Integer.parseUnsignedInt(word.substring(perCore ? 1 : 0)));
      return (int) Math.max(1, Math.min(MOST_THREADS, perCore ? count * cores : count));
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException("-j: " + word + " is not a number, xN, auto or max", e);
    }
  }

  /** Writes a file of --out-dir at once, so that finished policy is not held in memory. */
  private Result store(PolicyText input, Result result, OutputFiles output) {
    if (outputDirectory != null && result.output != null) {
      try {
        output.write(FileNames.resolve(outputDirectory, input.fileName() + ".bin"), result.output);
      } catch (IOException e) {
        result.failure = e;
        result.status = NO_ANSWER;
      }
      result.output = null;
    }
    return result;
  }

  /** Reports on each file in the order given, whatever order they finish in. */
  private int collect(
      List<PolicyText> inputs,
      CompileInputs found,
      Deque<Future<Result>> pending,
      OutputFiles output,
      Console console)
      throws IOException {
    CompileStatistics statistics = new CompileStatistics();
    List<byte[]> outputs = new ArrayList<>();
    boolean printing = toStandardOutput || names || preprocess;
    Map<String, String> definedIn = new HashMap<>();
    List<String> duplicates = new ArrayList<>();
    boolean warnedOfCache = false;
    int status = YES;
    for (int i = 0; i < inputs.size() && (status == YES || !abortOnError); i++) {
      String name = inputs.get(i).name();
      if (!warnings.isQuiet()) {
        WorkProgress.report(i, inputs.size());
      }
      Result result = Parallel.await(pending.remove());
      for (String message : result.messages) {
        console.err.print(message + "\n");
      }
      if (result.failure != null) {
        Errors.report(console, result.failure);
        statistics.addErrors(result.failure);
      }
      for (String profile : result.profiles) {
        String earlier = definedIn.put(profile, name);
        if (earlier != null) {
          duplicates.add(name + ": the profile " + profile + " is also defined in " + earlier);
        }
      }
      if (result.cacheWarning != null && !warnedOfCache) {
        warnedOfCache = true;
        status =
            Math.max(status, warn(console, result.cacheWarning, WarningOptions.CACHE) ? YES : NO);
      }
      if (result.output != null && printing) {
        console.out.write(result.output);
      } else if (result.output != null && outputFile != null) {
        outputs.add(result.output);
      }
      statistics.add(name, stats || json ? result.statistics : List.of());
      status = Math.max(status, result.status);
    }
    InputNotes notes = found.finish();
    if (!warnings.isQuiet()) {
      duplicates.forEach(console::warn);
      notes.warnings.forEach(console::warn);
    }
    for (PolicyTextException problem : notes.problems) {
      Errors.report(console, problem);
      statistics.addErrors(problem);
      status = Math.max(status, NO);
    }
    if (outputFile != null && status == YES) {
      output.write(outputFile, Bytes.join(outputs));
    }
    boolean taken =
        printing
            || (outputFile != null && (json || stats) && AtomicFiles.descriptor(outputFile) == 1);
    PrintStream report = taken ? console.err : console.out;
    if (json) {
      statistics.printJson(report);
    } else if (stats) {
      statistics.print(report);
    }
    return status;
  }
}
