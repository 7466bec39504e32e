package io.github.aamatch.analyze.decompile;

import io.github.aamatch.analyze.diff.Difference;
import io.github.aamatch.analyze.diff.PolicyDiff;
import io.github.aamatch.analyze.forms.CompiledProfiles;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.QuestionPrinter;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Decompiles the profiles of one policy, and checks the text by compiling and comparing it. */
public final class Decompiler {
  private static final String SOURCE = "decompiled text";

  /**
   * The outcome.
   *
   * @param faults one line for each inexact part; names in it are not escaped
   */
  public record Result(String text, Kernel kernel, List<String> faults) {}

  private final CompiledPolicy original;
  private final Map<ProfileName, CompiledProfile> profiles;
  private final Kernel kernel;
  private final Limits limits;

  /** What is inexact in each profile, and in the text as a whole. */
  private final Map<ProfileName, List<String>> faults = new TreeMap<>();

  private final List<String> general = new ArrayList<>();
  private final Set<ProfileName> written = new HashSet<>();

  private Decompiler(CompiledPolicy original, @Nullable Kernel kernel, Limits limits) {
    this.original = original;
    this.profiles = CompiledProfiles.of(original, limits);
    this.kernel = kernel == null ? TargetInference.of(profiles.values()) : kernel;
    this.limits = limits;
  }

  /** Returns text that is to be compiled for a kernel or, with null, for one that suits it. */
  public static Result decompile(CompiledPolicy policy, @Nullable Kernel kernel, Limits limits) {
    return new Decompiler(policy, kernel, limits).run();
  }

  private Result run() {
    List<DecompiledProfile> decompiled = decompileAll();
    check(DecompiledText.text(decompiled, List.of(), Map.of()));
    List<String> all = new ArrayList<>(general);
    faults.forEach((name, lines) -> lines.forEach(line -> all.add(name + ": " + line)));
    List<String> remarks = new ArrayList<>();
    remarks.add("Decompiled by aamatch, for the kernel " + kernel + ".");
    remarks.add(
        all.isEmpty()
            ? "Exact: compiled for that kernel, it gives the same answer to every request."
            : "Not exact: see the comments that start with INEXACT.");
    general.forEach(fault -> remarks.add("INEXACT: " + fault));
    return new Result(DecompiledText.text(decompiled, remarks, faults), kernel, List.copyOf(all));
  }

  /** Children sort after their parents, so going backwards finds them first. */
  private List<DecompiledProfile> decompileAll() {
    Map<ProfileName, List<DecompiledProfile>> children = new HashMap<>();
    List<DecompiledProfile> top = new ArrayList<>();
    List<Map.Entry<ProfileName, CompiledProfile>> entries = new ArrayList<>(profiles.entrySet());
    Collections.reverse(entries);
    for (Map.Entry<ProfileName, CompiledProfile> entry : entries) {
      ProfileName name = entry.getKey();
      Optional<ProfileName> parent = name.parent().filter(this::canEnclose);
      List<DecompiledProfile> own = children.getOrDefault(name, List.of());
      Profile.Builder builder;
      try {
        builder = builder(name, parent.isPresent());
      } catch (IllegalArgumentException e) {
        general.add("the profile " + name + " is left out: " + e.getMessage());
        continue;
      }
      DecompiledProfile profile =
          new ProfileDecompiler(entry.getValue(), limits).read(name, builder, own, kernel);
      written.add(name);
      profile.body().gaps().forEach(gap -> fault(name, gap));
      List<DecompiledProfile> siblings =
          parent.isEmpty() ? top : children.computeIfAbsent(parent.get(), p -> new ArrayList<>());
      siblings.add(0, profile);
    }
    return top;
  }

  /** Text has hats and children of children, but they must not nest without bound. */
  private boolean canEnclose(ProfileName parent) {
    return profiles.containsKey(parent)
        && Names.path(parent.name()).size() < limits.get(Limit.NESTING) / 2;
  }

  private static Profile.Builder builder(ProfileName name, boolean nested) {
    Profile.Builder builder = Profile.builder(nested ? Names.base(name.name()) : name.name());
    return nested || name.namespace().isEmpty() ? builder : builder.namespace(name.namespace());
  }

  private void fault(ProfileName name, String text) {
    if (written.contains(name)) {
      faults.computeIfAbsent(name, unseen -> new ArrayList<>()).add(text);
    } else {
      general.add(name + ": " + text);
    }
  }

  private void check(String text) {
    try {
      ProfileSet parsed = PolicyParser.create().withLimits(limits).parse(SOURCE, text);
      PolicyCompiler compiler = PolicyCompiler.create().withKernel(kernel).withLimits(limits);
      PolicyDiff diff = new PolicyDiff(original, compiler.compile(parsed).policy(), limits);
      diff.forEach(1, (name, difference) -> fault(name, describe(difference)));
    } catch (PolicyTextException e) {
      e.diagnostics()
          .forEach(error -> general.add("the text does not compile: " + error.message()));
    } catch (PolicyException e) {
      general.add("the text could not be checked: " + e.getMessage());
    }
  }

  private static String describe(Difference difference) {
    String change =
        switch (difference.kind()) {
          case GAINED -> "the text adds ";
          case LOST -> "the text lacks ";
          case CHANGED, LOGGING -> "the text changes ";
        };
    List<Question> examples = difference.examples();
    String example = examples.isEmpty() ? "" : ", as in: " + QuestionPrinter.print(examples.get(0));
    String detail = difference.detail().isEmpty() ? "" : ": " + difference.detail();
    return change + difference.topic() + detail + example;
  }
}
