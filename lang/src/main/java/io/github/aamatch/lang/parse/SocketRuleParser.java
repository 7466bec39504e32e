package io.github.aamatch.lang.parse;

import io.github.aamatch.core.internal.Escapes;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.layout.PermissionWords;
import io.github.aamatch.lang.lexer.Token;
import io.github.aamatch.rules.Endpoint;
import io.github.aamatch.rules.Glob;
import io.github.aamatch.rules.NetworkRule;
import io.github.aamatch.rules.SocketPermission;
import io.github.aamatch.rules.UnixRule;
import java.util.List;
import java.util.Optional;

/** Gives network and unix rules their meaning. */
final class SocketRuleParser {
  private SocketRuleParser() {}

  static NetworkRule network(RuleSyntax syntax) {
    NetworkRule rule = NetworkRule.of(permissions(syntax));
    for (int i = 0; i < syntax.operands.size(); i++) {
      Token word = syntax.operands.get(i);
      boolean family =
          i == 0 && (syntax.operands.size() > 1 || Linux.FAMILIES.contains(word.text()));
      try {
        rule = family ? rule.withFamily(word.text()) : rule.withType(word.text());
      } catch (IllegalArgumentException refusal) {
        throw new SyntaxError(
            word, refusal.getMessage() + (i == 0 && !family ? ", or a family such as inet" : ""));
      }
    }
    for (Condition condition : syntax.conditions) {
      if (condition.name().text().equals("interface")) {
        condition.requireFirst(rule.interfaceName());
        rule = rule.withInterface(Glob.of(condition.assigned().get(0).text()));
      } else {
        rule = rule.withLocal(narrow(rule.local(), condition));
      }
    }
    for (Condition condition : syntax.peerConditions) {
      rule = rule.withPeer(narrow(rule.peer(), condition));
    }
    return rule;
  }

  /** Of a list only the first value counts, and variables are not expanded. */
  private static Endpoint narrow(Endpoint endpoint, Condition condition) {
    String name = condition.name().text();
    boolean setsLabel = name.equals("label") && condition.operator().equals(":=");
    Token value = (setsLabel ? condition.values() : condition.assigned()).get(0);
    try {
      switch (name) {
        case "ip" -> {
          condition.requireFirst(endpoint.ip());
          return endpoint.withIp(value.text());
        }
        case "port" -> {
          condition.requireFirst(
              endpoint.firstPort().isPresent() ? Optional.of(value) : Optional.empty());
          String ports = value.text();
          int dash = ports.indexOf('-', 1);
          return endpoint.withPorts(
              port(dash < 0 ? ports : ports.substring(0, dash), value),
              port(ports.substring(dash + 1), value));
        }
        case "label" -> {
          condition.requireFirst(endpoint.label());
          return endpoint.withLabel(Glob.of(value.text()));
        }
        default ->
            throw condition.unknown(
                "network rules have ip, port, label and, outside peer=(...), interface");
      }
    } catch (IllegalArgumentException refusal) {
      throw new SyntaxError(value, refusal);
    }
  }

  private static int port(String text, Token at) {
    Numbers.Prefix port = Numbers.decimal(text);
    if (!port.whole() || port.value() != (int) port.value()) {
      throw new SyntaxError(
          at, "write a port as a number from 0 to 65535, or a range as 8000-8080");
    }
    return (int) port.value();
  }

  static UnixRule unix(RuleSyntax syntax, Expander expander) {
    UnixRule rule = UnixRule.of(permissions(syntax));
    for (Condition condition : syntax.conditions) {
      switch (condition.name().text()) {
        case "type" -> {
          condition.requireFirst(rule.type());
          rule = rule.withType(condition.onlyValue().text());
        }
        case "addr" -> {
          condition.requireFirst(rule.address());
          rule = rule.withAddress(address(condition.onlyValue(), expander));
        }
        default -> throw condition.unknown("unix rules have type, addr and peer=(addr, label)");
      }
    }
    for (Condition condition : syntax.peerConditions) {
      switch (condition.name().text()) {
        case "label" -> {
          condition.requireFirst(rule.peerLabel());
          rule = rule.withPeerLabel(expander.pattern(condition.onlyValue()));
        }
        case "addr" -> {
          condition.requireFirst(rule.peerAddress());
          rule = rule.withPeerAddress(address(condition.onlyValue(), expander));
        }
        default -> throw condition.unknown("a unix peer has addr and label");
      }
    }
    return rule;
  }

  /**
   * Expands an abstract address. apparmor_parser takes a leading variable for the at sign and then
   * drops the first character: if <code>&#64;{a}</code> is "xbus", the address is <code>&#64;bus
   * </code>.
   */
  private static Glob address(Token value, Expander expander) {
    String text = expander.text(value.text(), value);
    boolean abstractName =
        value.text().startsWith("@") && !text.equals("none") && !text.equals("auto");
    if (!abstractName || text.isEmpty()) {
      return Glob.of(value.text().startsWith("@") ? text : value.text());
    }
    return Glob.of("@" + Escapes.collapseSlashes(text).substring(1));
  }

  private static SocketPermission[] permissions(RuleSyntax syntax) {
    SocketPermission[] all = SocketPermission.values();
    int bits = Permissions.bits(syntax, PermissionWords.SOCKET, Permissions.words(List.of(all)));
    return PermissionWords.SOCKET.constants(all, bits);
  }
}
