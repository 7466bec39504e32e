package io.github.aamatch.conformance.decisions;

import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.Restriction;
import io.github.aamatch.match.Task;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Follows a script of real calls in the library, and compares with what a kernel answered. */
final class CallReplay {
  /** Stands for a call that a missing capability stops, before or after AppArmor's own check. */
  private static final String STOPPED = "stopped by the lack of a capability";

  /** Older kernels log a capability once, until another profile needs one. */
  static final String FORGET_CAPABILITIES = "call\tscratch\tcapability\tsys_boot";

  private static final String SYSCTL = "apparmor_restrict_unprivileged_";

  private final Kernel kernel;
  private final Map<Restriction, Boolean> restrictions = new HashMap<>();
  private Policy policy;

  private CallReplay(Kernel kernel) {
    this.kernel = kernel;
    this.policy = Policy.empty(kernel);
  }

  /** Returns the line that turns a restriction on or off. */
  static String sysctl(Restriction restriction, boolean on) {
    return "sysctl\t" + SYSCTL + restriction.name().toLowerCase(Locale.ROOT) + (on ? "\t1" : "\t0");
  }

  /** Checks the outcome, the label afterwards and the audit lines of each call, to the letter. */
  static void assertSame(String title, Kernel kernel, List<String> script, List<String> answers)
      throws IOException {
    CallReplay replay = new CallReplay(kernel);
    List<String> theirs = new ArrayList<>(answers);
    List<String> ours = new ArrayList<>();
    for (int i = 0; i < script.size(); i++) {
      if (script.get(i).equals(FORGET_CAPABILITIES)) {
        ours.add(answers.get(i));
      } else if (script.get(i).startsWith("call")) {
        Call call = Call.parse(script.get(i));
        List<String> seen = List.of(answers.get(i).split("\t", -1));
        String predicted = replay.predict(call, seen);
        boolean stopped = predicted.equals(STOPPED) && seen.get(0).matches("EPERM|EACCES|killed");
        theirs.set(i, stopped ? STOPPED : observed(call, seen));
        ours.add(predicted);
      } else {
        ours.add(replay.prepare(script.get(i).split("\t", -1)));
      }
    }
    Answers.assertSame(title, script, ours, theirs);
  }

  private String prepare(String[] line) throws IOException {
    switch (line[0]) {
      case "reset" -> policy = Policy.empty(kernel);
      case "load" -> policy = policy.replace(Files.readAllBytes(Path.of(line[1])));
      default -> {
        String name = line[1].substring(SYSCTL.length()).toUpperCase(Locale.ROOT);
        if (!Restriction.valueOf(name).existsOn(kernel)) {
          return "error\tENOENT";
        }
        restrictions.put(Restriction.valueOf(name), line[2].equals("1"));
      }
    }
    return "ok";
  }

  /** Errors that AppArmor does not give came later, from a call that it had let through. */
  private static String observed(Call call, List<String> seen) {
    String outcome = seen.get(0);
    boolean ours = outcome.matches("ok|scrubbed|killed|crashed|error|EACCES|EPERM|ENOENT|ECHILD");
    List<String> lines = new ArrayList<>(List.of(ours ? outcome : "ok", seen.get(2)));
    for (String line : seen.subList(3, seen.size())) {
      // Setting up a ring probes for ipc_lock, which is no part of the request.
      if (!line.contains("ipc_lock")
          && line.matches("apparmor=\"\\w+\" operation=\"(" + call.operations() + ")\" .*")) {
        lines.add(line.replace(" execpath=\"/init\"", ""));
      }
    }
    return join(lines);
  }

  private String predict(Call call, List<String> seen) {
    // The kernel boots with every restriction off, whatever a distribution sets later.
    for (Restriction restriction : Restriction.values()) {
      policy = policy.withRestriction(restriction, restrictions.getOrDefault(restriction, false));
    }
    Task task = call.task(policy);
    List<String> log = new ArrayList<>();
    Decision decision = null;
    for (Request request : call.requests()) {
      if (decision == null || decision.isAllowed()) {
        decision = task.decide(request);
        task = decision.task();
        log.addAll(
            decision.auditLines(
                Integer.parseInt(seen.get(1)), "init", call.fsuid(), call.fileUid()));
      }
    }
    policy = task.policy();
    if (!decision.missingCapabilities().isEmpty()) {
      return STOPPED;
    }
    log.addAll(0, List.of(outcome(call, decision, seen.get(0)), task.context().toString()));
    return join(log);
  }

  private static String outcome(Call call, Decision decision, String seen) {
    if (decision.outcome() == Decision.Outcome.KILLED) {
      return "killed";
    } else if (!decision.isAllowed()) {
      // Some callers of the ptrace check turn every refusal into EPERM.
      boolean masked = call.is("ptrace") && seen.equals("EPERM");
      return masked ? "EPERM" : decision.errno().orElseThrow().name();
    } else if (call.is("exec") && seen.matches("crashed|killed")) {
      // The exec went ahead, as the label shows, and then the program could not be mapped.
      return seen;
    }
    return decision.scrubsEnvironment() ? "scrubbed" : "ok";
  }

  /** Some lines name a program as the caller spelt it, which here is by descriptor. */
  private static String join(List<String> lines) {
    return String.join("\n           ", lines)
        .replaceAll(
            "(operation=\"(exec.* info=\"(Failed name|no new)|change_onexec.* info=\"change_).* name=)"
                + "\"/(dev/fd|vol)/\\S+",
            "$1...");
  }
}
