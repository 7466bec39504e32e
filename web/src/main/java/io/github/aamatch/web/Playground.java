package io.github.aamatch.web;

import io.github.aamatch.analyze.Explainer;
import io.github.aamatch.analyze.PolicyInput;
import io.github.aamatch.analyze.compat.ShippedFiles;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.KernelRow;
import io.github.aamatch.core.internal.KnownKernels;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.web.standin.PageFiles;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.teavm.jso.JSExport;
import org.teavm.jso.JSObject;

/**
 * The functions that the page's worker calls; {@code types.d.ts} gives the shapes of their replies.
 * Bad input is a reply with {@code errors} or a {@code problem}. Any other failure is thrown, and
 * the page then starts a new worker.
 */
public final class Playground {
  /** The policy of the last call, so that a new request does not compile it again. */
  private static @Nullable CompiledDraft latest;

  private Playground() {}

  private interface Job {
    Reply run() throws IOException;
  }

  /** Lists the kernels, and the stand-ins for the abi files. */
  @JSExport
  public static JSObject catalogue() {
    Reply abis = new Reply();
    ShippedFiles.standIns().forEach(abis::put);
    return new Reply()
        .put("kernels", KnownKernels.ROWS.stream().map(KernelRow::names).toList())
        .put("defaultKernel", Kernel.byDefault().name())
        .put("abis", abis)
        .toJs();
  }

  /** Does what {@code aamatch compile} does. */
  @JSExport
  public static JSObject compile(Draft.Fields policy) {
    return reply(() -> compiled(policy).summary());
  }

  /** Does what {@code aamatch query} does, and adds the walks. */
  @JSExport
  public static JSObject query(Draft.Fields policy, String label, String request) {
    return reply(() -> compiled(policy).query(label, request));
  }

  /** Does what {@code aamatch explain} does. */
  @JSExport
  public static JSObject explain(Draft.Fields policy, String label, String request) {
    return reply(() -> compiled(policy).explain(label, request));
  }

  /** Does what {@code aamatch explain --log} does. A blank policy counts as none. */
  @JSExport
  public static JSObject explainLog(Draft.Fields policy, String log) {
    return reply(() -> Replies.log(explainer(policy), log));
  }

  /** Does what {@code aamatch diff} does. */
  @JSExport
  public static JSObject diff(Draft.Fields before, Draft.Fields after) {
    return reply(
        () -> {
          PolicyInput earlier = Draft.of(before).read();
          List<String> included = PageFiles.included();
          return Replies.diff(earlier, Draft.of(after).read()).put("includedBefore", included);
        });
  }

  /** Does what {@code aamatch verify} does, for each known kernel. */
  @JSExport
  public static JSObject verify(String name, byte[] file) {
    return reply(() -> KernelVerdicts.of(name, file));
  }

  private static Explainer explainer(Draft.Fields fields) throws IOException {
    Draft draft = Draft.of(fields);
    return draft.text().isBlank()
        ? Explainer.withoutPolicy(draft.namedKernel().orElse(Kernel.byDefault()), Limits.defaults())
        : compiled(fields).explainer();
  }

  private static CompiledDraft compiled(Draft.Fields fields) throws IOException {
    Draft draft = Draft.of(fields);
    if (latest == null || !latest.draft.equals(draft)) {
      latest = new CompiledDraft(draft);
    }
    draft.mount();
    return latest;
  }

  private static JSObject reply(Job job) {
    Reply failure = new Reply();
    try {
      return job.run().toJs();
    } catch (PolicyTextException e) {
      failure.put("errors", e.diagnostics().stream().map(Replies::diagnostic).toList());
      failure.put("problem", "the policy does not compile");
    } catch (PolicyException | IllegalArgumentException | IOException e) {
      failure.put("errors", List.of());
      failure.put("problem", Bytes.printable(String.valueOf(e.getMessage())));
    }
    return failure.toJs();
  }
}
