package io.github.aamatch.analyze.report;

import static java.util.Objects.requireNonNull;

import io.github.aamatch.analyze.Citation;
import io.github.aamatch.analyze.explain.Citations;
import io.github.aamatch.analyze.lint.LoadedFile;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.internal.Messages;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.ResolvedLabel;
import io.github.aamatch.rules.AllRule;
import io.github.aamatch.rules.CapabilityRule;
import io.github.aamatch.rules.FilePermission;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.Origin;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.Statement;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * What the page shows of one profile, which is all that is kept of it. Capabilities, sockets and
 * transitions are real decisions; the rules are as they were written.
 *
 * @param attachment empty if it has none
 * @param network the socket families that it may create, each with its types
 * @param rules for each topic, the rules of each file
 * @param variables those that the head and the profile's own rules use
 */
public record ProfileFacts(
    ProfileName name,
    Mode mode,
    String attachment,
    Optional<SourcePosition> position,
    List<String> capabilities,
    List<String> network,
    Map<Topic, List<RuleList>> rules,
    List<String> variables,
    List<OutgoingEdges.Edge> edges) {
  /** The headings under which rules are listed. A rule can stand under several. */
  enum Topic {
    WRITE("Can write"),
    RUN("Can run or map as code"),
    READ("Can read"),
    DENIED("Denied, whatever the rules above allow"),
    OTHER("Other rules");

    final String title;

    Topic(String title) {
      this.title = title;
    }
  }

  /** The rules of one topic that one file gives a profile. */
  record RuleList(String file, boolean included, List<String> rules) {}

  /** Makes the facts of a policy's profiles, which share what they include. Thread-safe. */
  public static final class Gatherer {
    private static final List<String> SOCKET_TYPES =
        List.of("stream", "dgram", "seqpacket", "raw", "rdm");
    private static final int LONGEST_VARIABLE = 2_000;

    private final Map<RuleList, RuleList> lists = new ConcurrentHashMap<>();
    private final Map<String, String> texts = new ConcurrentHashMap<>();
    private final OutgoingEdges transitions = new OutgoingEdges();
    private final Map<ProfileName, ProfileFacts> all = new ConcurrentHashMap<>();

    /** Adds the profiles of a file, if it is text. */
    public void add(LoadedFile file) {
      for (ProfileName name : file.text == null ? List.<ProfileName>of() : file.profiles) {
        all.put(name, of(file, name));
      }
    }

    public Collection<ProfileFacts> all() {
      return all.values();
    }

    private ProfileFacts of(LoadedFile file, ProfileName name) {
      Profile profile = requireNonNull(file.text).rules(name).member().profile();
      ResolvedLabel task = file.task(name);
      Predicate<Question> granted =
          question -> file.decider.decide(task, question).refusal() == null;
      Optional<SourcePosition> head = profile.origin().map(Origin::position);
      int depth = head.map(known -> known.includedFrom().size()).orElse(0);
      Map<Topic, Map<RuleList, Set<String>>> byFile = new EnumMap<>(Topic.class);
      Set<String> variables = new TreeSet<>();
      for (Statement statement : profile.statements()) {
        Optional<SourcePosition> at = statement.origin().map(Origin::position);
        boolean included = at.isPresent() && at.get().includedFrom().size() > depth;
        RuleList key = new RuleList(at.map(SourcePosition::file).orElse(""), included, List.of());
        String text = Citations.of(Citation.Role.GRANTED, name, statement, List.of(), "").text();
        for (Topic topic : topicsOf(statement)) {
          byFile
              .computeIfAbsent(topic, none -> new LinkedHashMap<>())
              .computeIfAbsent(key, none -> new LinkedHashSet<>())
              .add(text);
        }
        if (!included) {
          statement.origin().ifPresent(origin -> addVariables(origin, variables));
        }
      }
      Map<Topic, List<RuleList>> rules = new EnumMap<>(Topic.class);
      byFile.forEach(
          (topic, files) ->
              files.forEach(
                  (key, lines) ->
                      rules
                          .computeIfAbsent(topic, none -> new ArrayList<>())
                          .add(
                              lists.computeIfAbsent(
                                  new RuleList(key.file, key.included, List.copyOf(lines)),
                                  list -> list))));
      return new ProfileFacts(
          name,
          task.last().mode(),
          profile.attachment().map(NamePattern::glob).orElse(""),
          head,
          IntStream.range(0, Linux.CAPABILITIES.size())
              .filter(number -> granted.test(new Question.Capability(number)))
              .mapToObj(Linux.CAPABILITIES::get)
              .toList(),
          network(granted),
          rules,
          List.copyOf(variables),
          transitions.of(file, name));
    }

    private void addVariables(Origin origin, Set<String> variables) {
      origin
          .variables()
          .forEach(
              (variable, values) -> {
                String text =
                    Messages.shorten(
                        "@{" + variable + "} = " + String.join(" ", values), LONGEST_VARIABLE);
                variables.add(texts.computeIfAbsent(text, same -> same));
              });
    }

    private static List<String> network(Predicate<Question> granted) {
      List<String> families = new ArrayList<>();
      int whole = 0;
      for (int family = 1; family < Linux.FAMILIES.size(); family++) {
        List<String> types = new ArrayList<>();
        for (String type : SOCKET_TYPES) {
          Question.Endpoint none = Question.Endpoint.NONE;
          if (granted.test(
              new Question.Socket(
                  Access.CREATE, family, Linux.SOCKET_TYPES.indexOf(type), 0, none, none, null))) {
            types.add(type);
          }
        }
        whole += types.equals(SOCKET_TYPES) ? 1 : 0;
        if (!types.isEmpty()) {
          families.add(
              Linux.FAMILIES.get(family)
                  + (types.equals(SOCKET_TYPES) ? "" : " " + String.join(", ", types)));
        }
      }
      return whole == Linux.FAMILIES.size() - 1 ? List.of(ANY_SOCKET) : families;
    }

    private static Set<Topic> topicsOf(Statement statement) {
      Set<Topic> topics = EnumSet.noneOf(Topic.class);
      if (statement.effect() == Statement.Effect.DENY) {
        topics.add(Topic.DENIED);
      } else if (statement.effect() == Statement.Effect.ALLOW
          && statement.rule() instanceof AllRule) {
        topics.addAll(List.of(Topic.WRITE, Topic.RUN, Topic.READ, Topic.OTHER));
      } else if (statement.effect() == Statement.Effect.ALLOW
          && statement.rule() instanceof FileRule rule) {
        rule.exec().ifPresent(exec -> topics.add(Topic.RUN));
        for (FilePermission permission : rule.permissions()) {
          switch (permission) {
            case READ -> topics.add(Topic.READ);
            case MMAP -> topics.add(Topic.RUN);
            case WRITE, APPEND, LINK -> topics.add(Topic.WRITE);
            case LOCK -> {}
          }
        }
      }
      return topics.isEmpty() && !(statement.rule() instanceof CapabilityRule)
          ? Set.of(Topic.OTHER)
          : topics;
    }
  }

  private static final String ANY_SOCKET = "any socket";

  /** Tells whether it may open a socket to other machines. */
  boolean hasInternet() {
    return network.stream()
        .anyMatch(family -> family.startsWith("inet") || family.equals(ANY_SOCKET));
  }
}
