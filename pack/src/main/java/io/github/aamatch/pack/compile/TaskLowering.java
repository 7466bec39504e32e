package io.github.aamatch.pack.compile;

import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.pack.automata.ByteSet;
import io.github.aamatch.rules.PtraceRule;
import io.github.aamatch.rules.SignalRule;

/** Lowers the rules about other tasks: signal and ptrace. */
final class TaskLowering {
  private TaskLowering() {}

  static void lower(Scope scope, Clause clause, SignalRule rule) {
    if (!scope.enforces(Feature.SIGNAL, clause, "signal rules")) {
      return;
    }
    Query signal = Query.of(MediationClass.SIGNAL);
    if (rule.signals().isEmpty()) {
      signal =
          Query.either(
              signal.then(Query.ANY_BYTE), Query.of(MediationClass.LABEL, MediationClass.SIGNAL));
    } else {
      int[] numbers = new int[rule.signals().size()];
      int count = 0;
      for (String name : rule.signals()) {
        numbers[count++] = Linux.signal(name);
      }
      signal = signal.then(Query.oneOf(ByteSet.of(numbers)));
    }
    scope.add(
        clause,
        signal.then(scope.name(rule.peer(), Query.SOME_NAME)),
        Bits.of(rule.permissions(), TaskLowering::signalBit, Access.SEND | Access.RECEIVE));
  }

  private static int signalBit(SignalRule.Permission permission) {
    return permission == SignalRule.Permission.SEND ? Access.SEND : Access.RECEIVE;
  }

  static void lower(Scope scope, Clause clause, PtraceRule rule) {
    if (scope.enforces(Feature.PTRACE, clause, "ptrace rules")) {
      Query start = Query.of(MediationClass.LABEL).optional().then(MediationClass.PTRACE);
      int all = Access.READ | Access.TRACE | Access.READ_BY | Access.TRACED_BY;
      scope.add(
          clause,
          start.then(scope.name(rule.peer(), Query.SOME_NAME)),
          Bits.of(rule.permissions(), TaskLowering::ptraceBit, all));
    }
  }

  private static int ptraceBit(PtraceRule.Permission permission) {
    return switch (permission) {
      case READ -> Access.READ;
      case TRACE -> Access.TRACE;
      case READBY -> Access.READ_BY;
      case TRACEDBY -> Access.TRACED_BY;
    };
  }
}
