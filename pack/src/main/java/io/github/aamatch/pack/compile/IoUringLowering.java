package io.github.aamatch.pack.compile;

import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.rules.IoUringRule;
import java.util.List;

/** Lowers io_uring rules. Only overriding credentials has a label after the class. */
final class IoUringLowering {
  private static final int ALL = Access.URING_OVERRIDE_CREDS | Access.URING_SQPOLL;

  private final Scope scope;
  private final Pool<IoUringRule> pool = new Pool<>();

  IoUringLowering(Scope scope) {
    this.scope = scope;
  }

  void add(Clause clause, IoUringRule rule) {
    if (scope.enforces(Feature.IO_URING, clause, "io_uring rules")) {
      int bits = Bits.of(rule.permissions(), IoUringLowering::bit, ALL);
      pool.add(clause, rule, bits, List.of(rule.label()));
    }
  }

  void lower() {
    pool.lower(scope, this::encode);
  }

  private void encode(Clause clause, IoUringRule rule, int own, int pooled) {
    Query start = Query.of(MediationClass.IO_URING);
    Query labelled = start.then(scope.name(rule.label()));
    scope.add(clause, start, own);
    ClassMarkers.mark(scope, MediationClass.IO_URING);
    if ((pooled & Access.URING_OVERRIDE_CREDS) != 0) {
      scope.add(clause, labelled, own);
    }
  }

  private static int bit(IoUringRule.Permission permission) {
    return permission == IoUringRule.Permission.SQPOLL
        ? Access.URING_SQPOLL
        : Access.URING_OVERRIDE_CREDS;
  }
}
