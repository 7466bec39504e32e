package io.github.aamatch.analyze.log;

import io.github.aamatch.analyze.explain.AddedRule;
import io.github.aamatch.analyze.explain.ExplainedDecision;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.layout.RequestField;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.NetworkRule;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.SocketPermission;
import io.github.aamatch.rules.Statement;
import io.github.aamatch.rules.UnixRule;
import java.util.List;
import java.util.Set;

/** Takes the fields that a record lacks out of its suggested rule. */
final class GuessedFields {
  private GuessedFields() {}

  /** Returns the explanation with a rule that names only what the record does. */
  static ExplainedDecision leaveOut(LogGroup group, ExplainedDecision account) {
    if (account.additions().isEmpty()) {
      return account;
    }
    AddedRule first = account.additions().get(0);
    boolean guessed = !Set.of("profile").containsAll(group.guessed);
    Rule rule;
    if (guessed && account.question() instanceof Question.OfClass q) {
      rule = q.type().rule(group.guessed.contains("denied_mask") ? 0 : q.permission(), q.layout());
      for (RequestField field : q.layout().fields()) {
        for (NamePattern value : field.in(first.rule().rule())) {
          rule = group.guessed.contains(field.logKeys().get(0)) ? rule : field.add(rule, value);
        }
      }
    } else if (guessed && account.question() instanceof Question.Socket q) {
      rule = NetworkRule.of().withFamily(Linux.FAMILIES.get(q.family()));
    } else if (first.rule().rule() instanceof UnixRule unix
        && unix.peerLabel().isPresent()
        && group.field("peer").isEmpty()) {
      // A kernel that refuses the socket's own end does not log the peer's label.
      UnixRule any = UnixRule.of(unix.permissions().toArray(new SocketPermission[0]));
      any = unix.type().map(any::withType).orElse(any);
      any = unix.address().map(any::withAddress).orElse(any);
      rule = unix.peerAddress().map(any::withPeerAddress).orElse(any);
    } else {
      return account;
    }
    Statement wide = Statement.allow(rule).withPriority(first.rule().priority());
    return account
        .withAdditions(List.of(first.withRule(wide)))
        .withNote("The rule leaves out what the record does, so it may be wider than is needed.");
  }
}
