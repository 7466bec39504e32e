package io.github.aamatch.analyze.log;

import io.github.aamatch.analyze.explain.ExplainedDecision;
import io.github.aamatch.analyze.explain.RequestExplainer;
import io.github.aamatch.analyze.explain.TextPolicy;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.internal.KnownKernels;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.core.io.FeatureTrees;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.SocketAddresses;
import io.github.aamatch.rules.Abi;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.WeakHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Asks a policy again for kernels other than its own, since a log does not say which kernel wrote
 * it. For one thread.
 */
final class OtherKernels {
  /**
   * The features that some distributions' kernels add. A line of such a class proves that its
   * kernel had the feature, and without it the policy would seem to allow everything of the class.
   */
  private static final String OUT_OF_TREE = outOfTreeFeatures();

  /** Where a request is denied, as in "the kernel 6.17", and why. */
  record Denial(String where, ExplainedDecision explained) {}

  private final WorkBudget work;
  private final Map<TextPolicy, TextPolicy> extended = new WeakHashMap<>();

  /** The requests come label by label, so only the last label's are kept. */
  private final Map<String, Optional<TextPolicy>> variants = new HashMap<>();

  private @Nullable Label variantsFor;

  OtherKernels(WorkBudget work) {
    this.work = work;
  }

  /** Explains a request on the policy's kernel, with the feature that the request shows it had. */
  ExplainedDecision explain(TextPolicy policy, Label label, Question question) {
    Kernel kernel = policy.decider().kernel();
    String feature = outOfTreeFeature(question, kernel);
    if (feature == null || kernel.has(feature)) {
      return RequestExplainer.explain(policy, label, question, work);
    }
    TextPolicy withFeature =
        extended.computeIfAbsent(
            policy,
            own ->
                own.forKernel(
                    Kernel.parse(
                        kernel.name(), FeatureTrees.print(kernel.features()) + OUT_OF_TREE)));
    return RequestExplainer.explain(withFeature, label, question, work)
        .withNote(
            "The kernel %s lacks the feature %s, but the one that wrote the log had it, so this is the answer with it."
                .formatted(kernel, feature));
  }

  private static @Nullable String outOfTreeFeature(Question question, Kernel kernel) {
    if (question instanceof Question.Socket socket) {
      boolean addressed = socket.family() == SocketAddresses.UNIX && socket.isDetailed();
      return addressed && !kernel.has("network_v9/af_unix") ? "network/af_unix" : null;
    }
    return question instanceof Question.OfClass q && q.type().has(ClassLayout.Trait.OUT_OF_TREE)
        ? q.layout().feature()
        : null;
  }

  private static String outOfTreeFeatures() {
    Map<String, String> features = new TreeMap<>(Map.of("network/af_unix", "yes"));
    for (ClassLayout type : ClassLayouts.ALL) {
      if (type.has(ClassLayout.Trait.OUT_OF_TREE)) {
        type.layouts().forEach(layout -> features.put(layout.feature(), "yes"));
      }
    }
    return FeatureTrees.print(features);
  }

  /** Returns a test that the kernel which wrote a record passes, going by the record's fields. */
  static Predicate<Kernel> couldHaveWritten(LogGroup group) {
    if (!(group.field("saddr") + group.field("daddr") + group.field("src")).isEmpty()) {
      return kernel -> kernel.has("network_v8/af_inet");
    }
    boolean unix = !group.field("family").isEmpty() && !group.field("addr").isEmpty();
    return kernel -> !unix || kernel.has("network/af_unix") || kernel.has("network_v9/af_unix");
  }

  /**
   * Finds a kernel, or else the kernel's own abi, with which the text denies a request. Files and
   * changes of profile are the same everywhere, so the text is compiled without its file rules.
   */
  @Nullable Denial denial(
      TextPolicy policy, Label label, Question question, Predicate<Kernel> plausible) {
    if (!RequestExplainer.dependsOnFeatures(question)
        || !label.profiles().stream().allMatch(policy::defines)) {
      return null;
    }
    if (!label.equals(variantsFor)) {
      variants.clear();
      variantsFor = label;
    }
    for (String name : KnownKernels.VERSIONS) {
      Kernel kernel = Kernel.named(name);
      Denial denial =
          plausible.test(kernel)
              ? ask(
                  "the kernel " + name,
                  () -> policy.withoutFileRules(label, kernel, null),
                  label,
                  question)
              : null;
      if (denial != null) {
        return denial;
      }
    }
    Kernel own = policy.decider().kernel();
    return ask(
        "the kernel " + own + " with abi <kernel>",
        () -> policy.withoutFileRules(label, own, Abi.kernel()),
        label,
        question);
  }

  private @Nullable Denial ask(
      String where, Supplier<TextPolicy> variant, Label label, Question question) {
    try {
      if (!variants.containsKey(where)) {
        variants.put(where, Optional.empty());
        variants.put(where, Optional.of(variant.get()));
      }
      return Objects.requireNonNull(variants.get(where))
          .map(policy -> RequestExplainer.explain(policy, label, question, work))
          .filter(explained -> explained.outcome() != Decision.Outcome.ALLOWED)
          .map(explained -> new Denial(where, explained))
          .orElse(null);
    } catch (LimitExceededException e) {
      throw e;
    } catch (PolicyException | IllegalArgumentException notForThatKernel) {
      return null;
    }
  }
}
