package io.github.aamatch.web;

import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.KernelRow;
import io.github.aamatch.core.internal.KnownKernels;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Dfa;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.Verdict;
import io.github.aamatch.pack.input.Content;
import java.util.ArrayList;
import java.util.List;

/** Tells which kernels load a compiled file. */
final class KernelVerdicts {
  private KernelVerdicts() {}

  static Reply of(String name, byte[] file) {
    Content content = Content.of(file);
    if (content == Content.TEXT) {
      throw new PolicyException(name + ": this is text, and a kernel loads only compiled policy");
    }
    List<Reply> verdicts = new ArrayList<>();
    for (KernelRow row : KnownKernels.ROWS) {
      Kernel kernel = Kernel.named(row.name());
      Reply verdict = new Reply().put("kernel", row.names());
      try {
        List<String> warnings =
            content == Content.TABLES
                ? Dfa.read(file, kernel, Limits.defaults()).warnings()
                : load(CompiledPolicy.of(name, file), kernel);
        verdict.put("loads", true).put("notes", Replies.printable(warnings));
      } catch (MalformedPolicyException e) {
        verdict.put("loads", false).put("notes", List.of(Bytes.printable("" + e.getMessage())));
      }
      verdicts.add(verdict);
    }
    return new Reply().put("verdicts", verdicts);
  }

  private static List<String> load(CompiledPolicy policy, Kernel kernel) {
    Verdict verdict = policy.verify(kernel);
    if (verdict.refusal().isPresent()) {
      throw verdict.refusal().get();
    }
    return verdict.warnings();
  }
}
