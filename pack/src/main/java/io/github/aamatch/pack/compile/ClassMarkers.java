package io.github.aamatch.pack.compile;

import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.core.layout.RequestLayout;
import io.github.aamatch.match.question.SocketAddresses;
import io.github.aamatch.pack.automata.Pattern;
import io.github.aamatch.rules.Statement.Effect;

/**
 * Tells the kernel which classes to mediate. It leaves alone any class whose first byte leads to
 * the dead state, so each gets an entry that no rule can cancel.
 */
final class ClassMarkers {
  private static final int ABOVE_EVERY_RULE = 1001;
  private static final RulePermissions MARK =
      RulePermissions.of(Effect.ALLOW, ABOVE_EVERY_RULE, AcceptBits.READ, 0, false, null);

  private ClassMarkers() {}

  /** Marks the classes that the target has. An unconfined profile only mediates user namespaces. */
  static void markAll(LoweringContext scope, boolean unconfined) {
    for (ClassLayout type : ClassLayouts.ALL) {
      if (!unconfined || type.has(ClassLayout.Trait.MARKED_IN_UNCONFINED_MODE)) {
        for (RequestLayout layout : type.perClassByte()) {
          mark(scope, Feature.of(type, layout), layout.number());
        }
      }
    }
    if (unconfined) {
      return;
    }
    if (!scope.target.hasOldestFormat()) {
      // This one turns on the mediation of connections to sockets that have a path.
      mark(scope, MediationClass.FILE);
    }
    mark(scope, Feature.MOUNT, MediationClass.MOUNT);
    mark(scope, Feature.NETWORK_V8, MediationClass.NETWORK);
    mark(scope, Feature.PACKETS, NetworkLowering.PACKET_CLASS);
    markUnix(scope, Feature.UNIX_V9, MediationClass.NETWORK_V9);
    markUnix(scope, Feature.UNIX_V7, MediationClass.NETWORK_V7);
  }

  private static void markUnix(LoweringContext scope, Feature feature, int mediationClass) {
    if (scope.target.has(feature)) {
      mark(scope, mediationClass);
      // apparmor_parser spells the family as a digit, which no request holds.
      mark(scope, mediationClass, 0, '0' + SocketAddresses.UNIX);
    }
  }

  private static void mark(LoweringContext scope, Feature feature, int mediationClass) {
    if (scope.target.has(feature)) {
      mark(scope, mediationClass);
    }
  }

  /** Keeps the state after {@code start} alive. */
  static void mark(LoweringContext scope, int... start) {
    scope.add(new LoweredRule(Pattern.bytes(start), MARK, null, true));
  }
}
