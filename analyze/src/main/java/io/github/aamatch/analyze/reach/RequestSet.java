package io.github.aamatch.analyze.reach;

import io.github.aamatch.analyze.forms.FileForms;
import io.github.aamatch.analyze.forms.PermsAutomaton;
import io.github.aamatch.analyze.forms.ProfileAutomata;
import io.github.aamatch.analyze.forms.RequestForm;
import io.github.aamatch.analyze.forms.RequestForms;
import io.github.aamatch.analyze.forms.SocketCallPerms;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Escapes;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.core.io.FeatureTrees;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.core.layout.PermissionWords;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.profile.ExecIndex;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.stream.Dialect;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.pack.automata.Automaton;
import io.github.aamatch.pack.automata.AutomatonBuilder;
import io.github.aamatch.pack.automata.ByteSet;
import io.github.aamatch.pack.automata.Field;
import io.github.aamatch.pack.automata.Pattern;
import io.github.aamatch.pack.automata.ProductSearch;
import io.github.aamatch.pack.automata.RunAutomaton;
import io.github.aamatch.pack.glob.Globs;
import io.github.aamatch.rules.AllRule;
import io.github.aamatch.rules.CapabilityRule;
import io.github.aamatch.rules.ChangeProfileRule;
import io.github.aamatch.rules.Endpoint;
import io.github.aamatch.rules.Exec;
import io.github.aamatch.rules.FilePermission;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.Glob;
import io.github.aamatch.rules.MountRule;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.NetworkRule;
import io.github.aamatch.rules.PivotRootRule;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.PtraceRule;
import io.github.aamatch.rules.RlimitRule;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.SocketPermission;
import io.github.aamatch.rules.UnixRule;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The requests that one rule covers, as an automaton for each {@link RequestForm}. What a compiler
 * adds to a rule is left out: {@code /bin/sh ix} does not cover mapping, nor {@code network inet
 * port=22} the creation of a socket. Not thread-safe.
 */
public final class RequestSet {
  /** Has every class, and of the encodings of sockets only the one that says the most. */
  private static final Kernel KERNEL = kernel();

  static final RequestForm FILES = FileForms.ORDINARY.access();
  private static final RequestForm LINKS = FileForms.ORDINARY.links();
  private static final RequestForm ON_EXEC = FileForms.ORDINARY.changeOnExec();
  private static final List<RequestForm> OTHER_FORMS = otherForms();

  /** For each form with a peer, the calls that a kernel checks as something else. */
  private static final Map<RequestForm, RequestForm> CALLS =
      OTHER_FORMS.stream()
          .filter(SocketCallPerms::appliesTo)
          .collect(Collectors.toUnmodifiableMap(form -> form, SocketCallPerms::callsOf));

  private static final Pattern ANY_NAME = Pattern.star(ByteSet.NOT_NUL);
  private static final int WITH_PEER =
      Access.CONNECT | Access.SEND | Access.RECEIVE | Access.ACCEPT;

  /** A place where an exec can lead, by the letter of its mode. */
  enum Destination {
    INHERIT,
    UNCONFINED,
    PROFILE,
    CHILD
  }

  /**
   * The covered requests of one form.
   *
   * @param automaton is in state 0 once no covered request can follow
   * @param mask bounds the permissions that {@code automaton} gives
   * @param everyKernel false if the form is only the way in which some kernels read the requests of
   *     an earlier one
   */
  record Slice(RequestForm form, int mask, PermsAutomaton automaton, boolean everyKernel) {
    int bits(int state, boolean owner) {
      return mask & automaton.perms(state, owner).allow();
    }
  }

  final List<Slice> slices = new ArrayList<>();
  final BitSet capabilities = new BitSet();

  /** The execs that are covered are those that can lead to one of these; all, if it is empty. */
  final Set<Destination> destinations = EnumSet.noneOf(Destination.class);

  /** Whether the rule names a permission by which an unconfined task traces or reads. */
  boolean asksOfUnconfinedTracer;

  /** Whether the rule reads as if it covered the use of unix sockets that have a path. */
  boolean leavesOutSocketFiles;

  private final Limits limits;

  private final boolean withImplied;

  private RequestSet(boolean withImplied, Limits limits) {
    this.withImplied = withImplied;
    this.limits = limits;
  }

  private static Kernel kernel() {
    Map<String, String> features = new TreeMap<>(Kernel.named("ubuntu-26.04").features());
    features.keySet().removeIf(path -> path.matches("network(_v8)?(/.*)?"));
    features.put("network_v9/af_inet", "yes");
    features.put("ipc/sysv_mqueue", "yes");
    return Kernel.parse("that has every class", FeatureTrees.print(features));
  }

  private static ProfileAutomata compile(Rule rule, Kernel kernel, Limits limits) {
    CompiledPolicy compiled =
        PolicyCompiler.create()
            .withKernel(kernel)
            .withLimits(limits)
            .compile(Profile.build("question", profile -> profile.allow(rule)))
            .policy();
    CompiledProfile profile =
        PackedStream.read(compiled.toBytes(), Dialect.of(kernel), limits).profiles().get(0);
    return new ProfileAutomata(profile, WorkBudget.unlimited());
  }

  /** Returns the forms that tell every address apart. A socket with a path is a file. */
  private static List<RequestForm> otherForms() {
    Rule address = NetworkRule.of().withLocal(Endpoint.any().withPorts(1, 1));
    return RequestForms.between(
            compile(address, KERNEL, Limits.defaults()),
            compile(AllRule.of(), Kernel.named("ubuntu-26.04"), Limits.defaults()))
        .stream()
        .filter(
            form -> !form.kind().equals("packets") && !form.fields().contains(Field.NON_DIRECTORY))
        .toList();
  }

  /**
   * Returns the requests that a rule covers.
   *
   * @throws IllegalArgumentException if it is no rule about requests
   */
  public static RequestSet of(Rule rule, Limits limits) {
    return of(rule, false, limits);
  }

  /** Like {@link #of}, with all that comes with the rule, such as mapping and creating sockets. */
  public static RequestSet grantedBy(Rule rule, Limits limits) {
    return of(rule, true, limits);
  }

  private static RequestSet of(Rule rule, boolean withImplied, Limits limits) {
    RequestSet set = new RequestSet(withImplied, limits);
    if (rule instanceof RlimitRule) {
      throw new IllegalArgumentException("a resource limit covers no request");
    } else if (rule instanceof FileRule file) {
      set.addFiles(file);
    } else if (rule instanceof ChangeProfileRule change) {
      set.addChanges(change);
    } else if (rule instanceof CapabilityRule named && !named.names().isEmpty()) {
      named.names().forEach(name -> set.capabilities.set(Linux.CAPABILITIES.indexOf(name)));
    } else if (rule instanceof CapabilityRule) {
      set.capabilities.set(0, Linux.CAPABILITIES.size());
    } else {
      if (rule instanceof AllRule) {
        set.addFiles(FileRule.of(Glob.of("/{**,}"), Exec.any(), FilePermission.values()));
        set.capabilities.set(0, Linux.CAPABILITIES.size());
        // The rule grants no change of profile, but who asks about all means that too.
        if (!withImplied) {
          set.addChanges(ChangeProfileRule.to(Glob.of("**")));
        }
      }
      set.addCompiled(rule);
    }
    return set;
  }

  /** Returns the requests for any of some permissions on the paths that a glob matches. */
  public static RequestSet ofFiles(String glob, int mask, Limits limits) {
    RequestSet set = new RequestSet(false, limits);
    set.addFiles(glob, null, mask, FileRule.Ownership.ANY);
    return set;
  }

  private void addFiles(FileRule rule) {
    int mask = rule.exec().isPresent() ? Access.EXEC : 0;
    for (FilePermission permission : rule.permissions()) {
      mask |=
          permission == FilePermission.WRITE
              ? FileForms.WRITING
              : PermissionWords.FILE.bit(permission);
    }
    if (rule.exec().flatMap(Exec::target).isPresent()) {
      throw new IllegalArgumentException("a question names no exec target; leave out the ->");
    }
    int exec = ExecIndex.of(rule.exec().map(Exec::mode).orElse(Exec.Mode.ANY));
    destinations.addAll(destinations(exec, (exec & ExecIndex.CHILD) != 0));
    mask |= withImplied && (exec & ExecIndex.INHERIT) != 0 ? Access.MMAP_EXEC : 0;
    String target = rule.linkTarget().map(NamePattern::glob).orElse(null);
    addFiles(rule.path().glob(), target, mask, rule.ownership());
  }

  /** Returns where an exec with these {@link ExecIndex} bits can lead. */
  static Set<Destination> destinations(int exec, boolean toChild) {
    Set<Destination> all = EnumSet.noneOf(Destination.class);
    if ((exec & ExecIndex.TYPE_MASK) != 0) {
      all.add(toChild ? Destination.CHILD : Destination.PROFILE);
    }
    if ((exec & (ExecIndex.INHERIT | ExecIndex.UNCONFINED)) != 0) {
      all.add((exec & ExecIndex.INHERIT) != 0 ? Destination.INHERIT : Destination.UNCONFINED);
    }
    return all;
  }

  private void addFiles(String glob, @Nullable String target, int mask, FileRule.Ownership owners) {
    Pattern path = pattern(Escapes.collapseSlashes(glob));
    if ((mask & ~Access.LINK) != 0) {
      add(FILES, mask & ~Access.LINK, glob, path, owners);
    }
    if ((mask & Access.LINK) != 0) {
      Pattern second = target == null ? ANY_NAME : pattern(Escapes.collapseSlashes(target));
      add(LINKS, Access.LINK, glob, Pattern.sequence(path, Pattern.bytes(0), second), owners);
    }
  }

  private void addChanges(ChangeProfileRule rule) {
    // The kernel spells a namespace without the slashes that text may put after it.
    String glob = rule.target().glob().replaceFirst("^(&?:[^:]+:)//", "$1");
    Pattern label = pattern(glob);
    Pattern program = rule.program().map(name -> pattern(name.glob())).orElse(ANY_NAME);
    if (rule.program().isEmpty()) {
      add(FileForms.changeProfile(), Access.CHANGE_PROFILE, glob, label, FileRule.Ownership.ANY);
    }
    Pattern pair = Pattern.sequence(program, Pattern.bytes(0), label);
    add(ON_EXEC, Access.ON_EXEC, glob, pair, FileRule.Ownership.ANY);
  }

  private Pattern pattern(String glob) {
    return Globs.parse(glob, limits).pattern();
  }

  private void add(
      RequestForm form, int mask, String glob, Pattern inputs, FileRule.Ownership owners) {
    AutomatonBuilder<Boolean, String> builder =
        new AutomatonBuilder<>(Globs.quote(glob), limits, Boolean::logicalOr);
    builder.add(inputs, true, Globs.quote(glob));
    Automaton<Boolean> matches = builder.build(matched -> matched, false);
    slices.add(
        new Slice(form, mask, new Matches(matches, matches.withByteClasses(), owners), true));
  }

  /** Grants everything where a pattern matches. */
  private record Matches(Automaton<Boolean> labels, RunAutomaton run, FileRule.Ownership owners)
      implements PermsAutomaton {
    @Override
    public int start() {
      return run.start();
    }

    @Override
    public int next(int state, int value) {
      return run.next(state, value);
    }

    @Override
    public int classOf(int value) {
      return run.classOf(value);
    }

    @Override
    public Perms perms(int state, boolean owner) {
      boolean excluded = owners == (owner ? FileRule.Ownership.OTHER : FileRule.Ownership.OWNER);
      return labels.label(state) && !excluded ? Perms.ALL : Perms.NONE;
    }
  }

  /** The other classes mean what the compiler makes of them. */
  private void addCompiled(Rule rule) {
    ProfileAutomata automata = compile(rule, KERNEL, limits);
    asksOfUnconfinedTracer = rule instanceof PtraceRule ptrace && !ptrace.permissions().isEmpty();
    leavesOutSocketFiles = leavesOutSocketFiles(rule);
    // Forms of one shape differ in how a kernel reads them; the first reads the rule as it stands.
    Map<List<?>, RequestForm> asWritten = new HashMap<>();
    for (RequestForm form : OTHER_FORMS) {
      int mask = form.mask() & (withImplied ? -1 : socketBound(rule, form));
      if (mask != 0 && isOfClass(form, rule)) {
        List<?> shape =
            List.of(form.kind(), Integer.lowestOneBit(form.mask()), form.fields().size());
        RequestForm first =
            form.kind().equals("network") ? asWritten.computeIfAbsent(shape, s -> form) : form;
        PermsAutomaton covered = first.automaton().apply(automata);
        if (form.words().equals(PermissionWords.SOCKET)) {
          covered = new PrunedPerms(covered, form.fields(), mask);
        }
        slices.add(new Slice(form, mask, covered, first.equals(form)));
        // IP calls are checked otherwise only by the kernels that read the rules otherwise.
        if (form.kind().equals("unix") || !first.equals(form)) {
          addCalls(form, mask, covered);
        }
      }
    }
  }

  private void addCalls(RequestForm form, int mask, PermsAutomaton covered) {
    RequestForm calls = CALLS.get(form);
    if (calls != null && (mask & calls.mask()) != 0) {
      PermsAutomaton granted = withImplied ? new SocketCallPerms(covered, form) : covered;
      slices.add(new Slice(calls, mask & calls.mask(), granted, false));
    }
  }

  /** A rule that covers creating unix sockets leaves none to use. */
  private static boolean leavesOutSocketFiles(Rule rule) {
    Set<SocketPermission> listed = Set.of();
    if (rule instanceof UnixRule unix && unix.address().isEmpty() && unix.peerAddress().isEmpty()) {
      listed = unix.permissions();
      if (listed.isEmpty() && unix.peerLabel().isPresent()) {
        return true;
      }
    } else if (rule instanceof NetworkRule network
        && network.family().filter("unix"::equals).isPresent()) {
      listed = network.permissions();
    }
    return !listed.isEmpty() && !listed.contains(SocketPermission.CREATE);
  }

  private static boolean isOfClass(RequestForm form, Rule rule) {
    ClassLayout type = ClassLayouts.of(rule);
    if (type != null) {
      return form.kind().equals(type.keyword());
    } else if (rule instanceof MountRule || rule instanceof PivotRootRule) {
      return form.words().equals(PermissionWords.MOUNT);
    } else if (rule instanceof UnixRule) {
      return form.kind().equals("unix");
    }
    return rule instanceof AllRule || form.words().equals(PermissionWords.SOCKET);
  }

  /**
   * Returns the permissions of a form that a socket rule lists, or that its addresses are about.
   */
  private static int socketBound(Rule rule, RequestForm form) {
    Set<SocketPermission> listed = Set.of();
    boolean local = false;
    boolean peer = false;
    if (rule instanceof NetworkRule network) {
      listed = network.permissions();
      local = !network.local().equals(Endpoint.any());
      peer = !network.peer().equals(Endpoint.any());
    } else if (rule instanceof UnixRule unix) {
      listed = unix.permissions();
      local = unix.address().isPresent();
      peer = unix.peerAddress().isPresent() || unix.peerLabel().isPresent();
    }
    int bound = listed.stream().mapToInt(PermissionWords.SOCKET::bit).sum();
    bound = bound != 0 ? bound : local ? ~Access.CREATE : -1;
    return !peer ? bound : (form.mask() & Access.CONNECT) != 0 ? bound & WITH_PEER : 0;
  }

  /** Returns the part of this set that has a form, if there is one. */
  Optional<Slice> slice(RequestForm form) {
    return slices.stream().filter(slice -> slice.form.equals(form)).findFirst();
  }

  /** Tells whether the execs that are covered are just those that can end unconfined. */
  public boolean isOnlyOfUnconfinedExecs() {
    return destinations.equals(EnumSet.of(Destination.UNCONFINED));
  }

  /** Tells whether some request is in both sets. */
  public boolean overlaps(RequestSet other) {
    WorkBudget work = WorkBudget.forAnalysis(limits, "comparing two rules");
    for (Slice own : slices) {
      Slice theirs = other.slice(own.form).orElse(null);
      if (theirs != null && (own.mask & theirs.mask) != 0) {
        ProductSearch search =
            new ProductSearch(own.form.fields(), work, own.automaton, theirs.automaton).ledByAll(2);
        for (int end; (end = search.nextEnd()) >= 0; ) {
          for (boolean owner : new boolean[] {false, true}) {
            if ((own.bits(search.state(end, 0), owner) & theirs.bits(search.state(end, 1), owner))
                != 0) {
              return true;
            }
          }
        }
      }
    }
    return capabilities.intersects(other.capabilities);
  }
}
