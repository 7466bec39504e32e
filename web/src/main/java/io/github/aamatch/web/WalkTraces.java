package io.github.aamatch.web;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.core.layout.PermissionWords;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.profile.RuleTable;
import io.github.aamatch.match.question.QuestionParser;
import io.github.aamatch.match.tree.LabelResolver;
import io.github.aamatch.match.tree.LoadedProfile;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;

/** Repeats the look-ups behind a decision one byte at a time, and notes the state after each. */
final class WalkTraces {
  private WalkTraces() {}

  static List<Reply> of(Decider decider, Label label, Request request) {
    Answer answer =
        decider.decide(
            LabelResolver.require(decider.tree(), label), QuestionParser.parse(request.toString()));
    List<Reply> walks = new ArrayList<>();
    for (Answer.Probe probe : new LinkedHashSet<>(answer.probes())) {
      LoadedProfile profile = answer.tree().find(probe.profile());
      if (profile != null) {
        RuleTable table = probe.file() ? profile.rules().file() : profile.rules().policy();
        if (table != null) {
          walks.add(trace(probe, table));
        }
      }
    }
    return walks;
  }

  private static Reply trace(Answer.Probe probe, RuleTable table) {
    byte[] input = new byte[probe.input().remaining()];
    probe.input().duplicate().get(input);
    PermissionWords words = probe.file() ? PermissionWords.FILE : wordsOfClass(input[0]);
    List<Reply> steps = new ArrayList<>();
    int state = table.start();
    for (int i = 0; i < input.length; i++) {
      state = table.tables().match(state, input, i, i + 1);
      steps.add(
          new Reply()
              .put("byte", input[i] & 0xFF)
              .put("state", state)
              .put("accepts", state != 0 && lacking(table, state, probe) == 0));
    }
    int lacking = lacking(table, state, probe);
    return new Reply()
        .put("profile", Bytes.printable(probe.profile().toString()))
        .put("kind", words.kind())
        .put("states", table.tables().stateCount())
        .put("start", table.start())
        .put("steps", steps)
        .put("granted", words.names(probe.request() & ~lacking))
        .put("lacking", words.names(lacking));
  }

  private static int lacking(RuleTable table, int state, Answer.Probe probe) {
    Perms perms = table.perms(state, probe.owner());
    return probe.request() & ~(perms.allow() & ~perms.deny());
  }

  private static PermissionWords wordsOfClass(int number) {
    for (ClassLayout type : ClassLayouts.ALL) {
      if (type.layouts().stream().anyMatch(layout -> layout.number() == number)) {
        return type.permissions();
      }
    }
    return switch (number) {
      case MediationClass.FILE -> PermissionWords.FILE;
      case MediationClass.MOUNT -> PermissionWords.MOUNT;
      case MediationClass.NETWORK_V7, MediationClass.NETWORK, MediationClass.NETWORK_V9 ->
          PermissionWords.SOCKET;
      default -> new PermissionWords("class " + number, List.of(), List.of());
    };
  }
}
