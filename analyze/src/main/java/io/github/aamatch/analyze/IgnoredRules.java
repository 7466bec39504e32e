package io.github.aamatch.analyze;

import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.internal.KernelBehaviour;
import io.github.aamatch.kernel.Kernel;
import java.util.ArrayList;
import java.util.List;

/** Lists the rules of policy text that play no part in a gate's answer. */
final class IgnoredRules {
  private IgnoredRules() {}

  static List<Diagnostic> in(PolicyInput input) {
    Kernel kernel = EveryRule.appliesTo(input) ? EveryRule.KERNEL : input.kernel();
    IgnoredRuleSearch search = new IgnoredRuleSearch(kernel, input.limits());
    search.addAll(input);
    List<Diagnostic> all = new ArrayList<>(search.found());
    if (!KernelBehaviour.PROMPTS.holdsOn(kernel)) {
      EveryRule.firstPrompt(input)
          .map(
              at ->
                  new Diagnostic(
                      at.position(), "prompt denies: the kernel asks no agent", at.text()))
          .ifPresent(all::add);
    }
    return List.copyOf(all);
  }
}
