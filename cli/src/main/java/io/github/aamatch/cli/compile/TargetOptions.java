package io.github.aamatch.cli.compile;

import io.github.aamatch.cli.command.Errors;
import io.github.aamatch.cli.command.KernelOption;
import io.github.aamatch.cli.command.PolicyOptions;
import io.github.aamatch.core.Limits;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.Abi;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of compile that decide its bytes. Where two set the same thing, the later wins. */
final class TargetOptions {
  private static final String RUNNING_KERNEL = "<kernel>";
  private static final int FAST_LEVEL = 3;
  private static final int DEFAULT_LEVEL = 10;
  private static final int SMALL_LEVEL = 20;
  private static final int HIGHEST_LEVEL = 22;

  /** Steps of apparmor_parser that we always take, or do not have. They change no meaning. */
  private static final List<String> INERT_OPTIMIZATIONS =
      List.of(
          "expr-normalize",
          "expr-simplify",
          "expr-left-simplify",
          "expr-right-simplify",
          "minimize",
          "filter-deny",
          "remove-unreachable",
          "rule-merge",
          "state32",
          "flags-table",
          "zstd-recompress");

  @Option(
      names = "--override-policy-abi",
      paramLabel = "FEATURES",
      description = "The abi of all policy, whatever it declares.")
  @Nullable String forcedAbi;

  @Option(
      names = {"-n", "--namespace"},
      paramLabel = "NAME",
      description = "Put every profile in this namespace.")
  @Nullable String namespace;

  @Option(
      names = {"-C", "--complain", "--Complain"},
      description = "Force every profile into complain mode.")
  boolean complain;

  /** The features of the kernel and of each abi, once they have been read. */
  final List<Kernel> trees = new ArrayList<>();

  private @Nullable String kernelFeatures;
  private @Nullable String policyFeatures;
  private boolean equivalenceClasses = true;
  private boolean diffEncoding = true;
  private @Nullable Integer level;
  private int impliedLevel = FAST_LEVEL;

  @Option(
      names = {"-M", "--features-file"},
      paramLabel = "FEATURES",
      description = "Set both --kernel-features and --policy-features.")
  void setFeatures(String features) {
    kernelFeatures = features;
    policyFeatures = features;
  }

  @Option(
      names = "--kernel-features",
      paramLabel = "FEATURES",
      description = "The kernel. Unlike with --kernel, policy without an abi gets <default>.")
  void setKernelFeatures(String features) {
    kernelFeatures = features;
  }

  @Option(
      names = {"--policy-features", "--compile-features"},
      paramLabel = "FEATURES",
      description = "The abi of policy that declares none.")
  void setPolicyFeatures(String features) {
    policyFeatures = features;
  }

  @Option(
      names = {"-O", "--optimize", "--Optimize"},
      paramLabel = "[no-]NAME",
      description = "Turn equiv or diff-encode off or on. apparmor_parser's others are accepted.")
  void optimize(String word) {
    boolean on = !word.startsWith("no-");
    String name = on ? word : word.substring("no-".length());
    switch (name) {
      case "equiv" -> equivalenceClasses = on;
      case "diff-encode" -> diffEncoding = on;
      case "0" -> {
        equivalenceClasses = false;
        diffEncoding = false;
      }
      case "compress-fast" -> impliedLevel = FAST_LEVEL;
      case "compress-default" -> impliedLevel = DEFAULT_LEVEL;
      case "compress-small" -> impliedLevel = SMALL_LEVEL;
      default -> {
        if (!INERT_OPTIMIZATIONS.contains(name)) {
          throw Errors.badValue(
              "-O: there is no optimization " + word + "; try no-equiv or no-diff-encode");
        }
      }
    }
  }

  @Option(
      names = {"-c", "--zstd-compress-level"},
      paramLabel = "LEVEL",
      arity = "0..1",
      preprocessor = AttachedValue.class,
      description = "For a kernel that loads compressed policy: none, fast, default, small, 0-22.")
  void setLevel(String word) {
    level =
        switch (word) {
          case "none" -> 0;
          case "fast" -> FAST_LEVEL;
          case "default" -> DEFAULT_LEVEL;
          case "small" -> SMALL_LEVEL;
          default -> number(word);
        };
  }

  private static int number(String word) {
    try {
      return Math.min(Integer.parseInt(word), HIGHEST_LEVEL);
    } catch (NumberFormatException e) {
      throw Errors.badValue(
          "-c: the level " + word + " is not none, fast, default, small or a number");
    }
  }

  /** Returns the kernel. {@code --kernel} wins, so that it can overrule a configuration file. */
  Kernel kernel(PolicyOptions common, Limits limits) throws IOException {
    if (common.kernel.kernelName == null) {
      common.kernel.kernelName = kernelFeatures;
    }
    return common.kernel(limits);
  }

  PolicyCompiler compiler(Kernel kernel, Limits limits) throws IOException {
    trees.add(kernel);
    PolicyCompiler compiler =
        PolicyCompiler.create()
            .withKernel(kernel)
            .withLimits(limits)
            .withForcedComplain(complain)
            .withEquivalenceClasses(equivalenceClasses)
            .withDiffEncoding(diffEncoding);
    if (policyFeatures != null) {
      compiler = compiler.withFallbackAbi(abi(policyFeatures, limits));
    } else if (kernelFeatures != null) {
      compiler = compiler.withFallbackAbi(Abi.byDefault());
    }
    if (forcedAbi != null) {
      compiler = compiler.withForcedAbi(abi(forcedAbi, limits));
    }
    return namespace == null ? compiler : compiler.withNamespace(namespace);
  }

  private Abi abi(String features, Limits limits) throws IOException {
    if (features.equals(RUNNING_KERNEL)) {
      return Abi.kernel();
    }
    Kernel tree = KernelOption.find(features, limits);
    trees.add(tree);
    return Abi.of(Path.of(features).isAbsolute() ? features : "./" + features, tree);
  }

  /** Returns the zstd level, or 0 for output that is not compressed. */
  int compression(Kernel kernel) {
    return !loadsCompressed(kernel) ? 0 : level != null ? level : impliedLevel;
  }

  /** Tells whether compression was asked for that the kernel cannot load. */
  boolean compressesInVain(Kernel kernel) {
    return level != null && level != 0 && !loadsCompressed(kernel);
  }

  private static boolean loadsCompressed(Kernel kernel) {
    return kernel.has("policy/compressed_load") && kernel.has("policy/set_load");
  }
}
