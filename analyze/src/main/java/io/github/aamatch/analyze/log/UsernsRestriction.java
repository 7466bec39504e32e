package io.github.aamatch.analyze.log;

import io.github.aamatch.analyze.explain.ExplanationNotes;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.lang.PolicyPrinter;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LabelResolver;
import io.github.aamatch.rules.Literal;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileFlag;
import io.github.aamatch.rules.UsernsRule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Explains the records of Ubuntu's restriction on user namespaces. An unconfined program that makes
 * one is moved to {@code unprivileged_userns}, which all such programs share. The denials there
 * name no program, but the record of the move does.
 */
final class UsernsRestriction {
  private static final Label UNCONFINED = Label.parse(Names.UNCONFINED);

  static final Question CREATION =
      new Question.OfClass(
          ClassLayouts.USERNS, ClassLayouts.USERNS.permissions().all(), Map.of(), null);

  /** The programs that were moved, by the first line of their records and by their command. */
  private final TreeMap<Integer, String> byLine = new TreeMap<>();

  private final Map<String, TreeMap<Integer, String>> byCommand = new HashMap<>();

  UsernsRestriction(List<LogGroup> log) {
    for (LogGroup group : log) {
      if (group.label != null && CREATION.equals(group.question) && isAbout(group.label, true)) {
        String program = group.field("execpath");
        byLine.put(group.firstLine, program);
        byCommand
            .computeIfAbsent(group.field("comm"), any -> new TreeMap<>())
            .put(group.firstLine, program);
      }
    }
  }

  /** Tells whether a record is, given whether it is about making a namespace. */
  static boolean isAbout(Label label, boolean creation) {
    for (ProfileName profile : label.profiles()) {
      if (profile.name().equals(Names.UNPRIVILEGED_USERNS)
          || (creation
              && label.profiles().size() == 1
              && profile.name().equals(Names.UNCONFINED))) {
        return true;
      }
    }
    return false;
  }

  /**
   * Returns the path of the program that made the namespace, or empty. A child with another command
   * name is put down to the last program that was moved before it.
   */
  String program(LogGroup group) {
    Map.Entry<Integer, String> moved =
        byCommand.getOrDefault(group.field("comm"), byLine).floorEntry(group.firstLine);
    String program =
        moved == null || moved.getValue().isEmpty() ? group.field("execpath") : moved.getValue();
    return program.startsWith("/") && program.indexOf('\0') < 0 ? program : "";
  }

  /**
   * Returns the profile that the policy attaches to a program, which takes it out of the
   * restriction.
   */
  static @Nullable Label attached(Decider policy, String program) {
    if (program.isEmpty()) {
      return null;
    }
    Question exec = new Question.Exec(Location.of(program), false, Map.of(), null);
    Label label =
        policy.decide(LabelResolver.require(policy.tree(), UNCONFINED), exec).label().label();
    return label.equals(UNCONFINED) ? null : label;
  }

  /** Says how to give the program a profile. */
  List<String> cure(LogGroup group) {
    String program = program(group);
    List<String> notes = new ArrayList<>(List.of(ExplanationNotes.USERNS_RESTRICTION));
    String command = group.field("comm");
    if (program.isEmpty()) {
      notes.add(
          "The log does not give the path of the program"
              + (command.isEmpty() ? "" : " " + command)
              + "; put it in below.");
      program = "/path/to/" + (command.isEmpty() ? "program" : command.replaceAll("[^\\w.-]", ""));
    } else if (program.startsWith("/tmp/.mount_")) {
      notes.add(
          program + " is inside an AppImage, at a path that changes. Put in the AppImage's own.");
      program = "/path/to/" + program.substring(program.lastIndexOf('/') + 1) + ".AppImage";
    } else if (!byCommand.containsKey(command) && !program.equals(group.field("execpath"))) {
      notes.add(
          command
              + " is taken to be a child of "
              + program
              + ", which made a namespace before it.");
    }
    String name = program.substring(program.lastIndexOf('/') + 1).replaceAll("\\W+", "_");
    Profile.Builder profile = Profile.builder(name.isEmpty() ? "program" : name);
    profile.attach(Literal.of(program)).flags(ProfileFlag.UNCONFINED).allow(UsernsRule.of());
    notes.add("Put this in a new file in /etc/apparmor.d, and load it with apparmor_parser -r:");
    notes.add("    abi <abi/4.0>,");
    PolicyPrinter.print(profile.build()).lines().forEach(line -> notes.add("    " + line));
    notes.add(
        "Whoever can replace that file, or have it run other code, gets user namespaces too. For a"
            + " shell, an interpreter, unshare or bwrap, name the program that calls it instead.");
    return notes;
  }
}
