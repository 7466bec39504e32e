package io.github.aamatch.core.layout;

import static io.github.aamatch.core.internal.Access.APPEND;
import static io.github.aamatch.core.internal.Access.CREATE;
import static io.github.aamatch.core.internal.Access.DELETE;
import static io.github.aamatch.core.internal.Access.GETATTR;
import static io.github.aamatch.core.internal.Access.OPEN;
import static io.github.aamatch.core.internal.Access.READ;
import static io.github.aamatch.core.internal.Access.SETATTR;
import static io.github.aamatch.core.internal.Access.WRITE;

import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.core.layout.ClassLayout.Model;
import io.github.aamatch.core.layout.ClassLayout.Trait;
import io.github.aamatch.core.layout.RequestField.Kind;
import io.github.aamatch.core.layout.RequestField.Place;
import io.github.aamatch.core.layout.RequestLayout.Log;
import io.github.aamatch.rules.DbusRule;
import io.github.aamatch.rules.IoUringRule;
import io.github.aamatch.rules.Literal;
import io.github.aamatch.rules.MqueueRule;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.PtraceRule;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.SignalRule;
import io.github.aamatch.rules.UsernsRule;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The mediation classes that are rows of fields. Files, mounts and sockets are more than that, and
 * have code of their own. docs/architecture.md tells how to add a class.
 */
public final class ClassLayouts {
  public static final ClassLayout SIGNAL = signal();
  public static final ClassLayout PTRACE = ptrace();
  public static final ClassLayout DBUS = dbus();
  public static final ClassLayout MQUEUE = mqueue();
  public static final ClassLayout USERNS = userns();
  public static final ClassLayout IO_URING = ioUring();

  /** In the order in which reports show them. */
  public static final List<ClassLayout> ALL =
      List.of(SIGNAL, PTRACE, DBUS, MQUEUE, USERNS, IO_URING);

  private ClassLayouts() {}

  /** Returns the class whose rules and requests start with a keyword. */
  public static @Nullable ClassLayout named(String keyword) {
    for (ClassLayout type : ALL) {
      if (type.keyword().equals(keyword)) {
        return type;
      }
    }
    return null;
  }

  /** Returns the class of a rule. */
  public static @Nullable ClassLayout of(Rule rule) {
    for (ClassLayout type : ALL) {
      if (type.model().type().isInstance(rule)) {
        return type;
      }
    }
    return null;
  }

  /** As {@code aa_may_signal} walks it. */
  private static ClassLayout signal() {
    Class<SignalRule> type = SignalRule.class;
    RequestField set =
        new RequestField("set", Kind.CHOICE, type, ClassLayouts::signals, ClassLayouts::plusSignal)
            .from(Linux.signalsByNumber(), "a name such as term, exists or rtmin+1")
            .called("signal")
            .like("SIGNAL")
            .loggedAs("signal");
    RequestField peer =
        RequestField.of("peer", Kind.TASK, type, SignalRule::peer, SignalRule::withPeer);
    Log log = new Log("signal", "signal", "requested_mask denied_mask signal peer");
    return new ClassLayout(
        PermissionWords.of("signal", "send receive", WRITE, READ),
        model(type, SignalRule.Permission.values(), SignalRule::of, SignalRule::permissions),
        List.of(set, peer),
        List.of(new RequestLayout(10, "signal", null, WRITE | READ, List.of(set, peer), log)),
        EnumSet.of(
            Trait.IN_EVERY_KERNEL,
            Trait.IN_DEFAULT_ABI,
            Trait.NEEDS_CONSENT,
            Trait.WRITTEN_UNDER_LABEL_CLASS,
            Trait.TAKES_FIRST_VALUE));
  }

  private static List<NamePattern> signals(SignalRule rule) {
    return rule.signals().stream().<NamePattern>map(Literal::of).toList();
  }

  private static SignalRule plusSignal(SignalRule rule, NamePattern signal) {
    List<String> signals = new ArrayList<>(rule.signals());
    signals.add(word(signal));
    return rule.withSignals(signals.toArray(new String[0]));
  }

  /** As {@code aa_may_ptrace} walks it. */
  private static ClassLayout ptrace() {
    Class<PtraceRule> type = PtraceRule.class;
    PermissionWords words =
        PermissionWords.of("ptrace", "trace read tracedby readby", WRITE, READ, APPEND, CREATE);
    List<RequestField> peer =
        List.of(RequestField.of("peer", Kind.TASK, type, PtraceRule::peer, PtraceRule::withPeer));
    Log log = new Log("ptrace", "ptrace", "requested_mask denied_mask peer");
    return new ClassLayout(
        words,
        model(type, PtraceRule.Permission.values(), PtraceRule::of, PtraceRule::permissions),
        peer,
        List.of(new RequestLayout(9, "ptrace", null, words.all(), peer, log)),
        EnumSet.of(
            Trait.IN_EVERY_KERNEL,
            Trait.IN_DEFAULT_ABI,
            Trait.NEEDS_CONSENT,
            Trait.WRITTEN_UNDER_LABEL_CLASS,
            Trait.WALKED_UNDER_LABEL_CLASS,
            Trait.TAKES_FIRST_VALUE));
  }

  /** As a bus daemon lays it out for the kernel's {@code query_label}. */
  private static ClassLayout dbus() {
    Class<DbusRule> type = DbusRule.class;
    RequestField bus =
        RequestField.of("bus", Kind.NAME, type, DbusRule::bus, DbusRule::withBus).like("system");
    RequestField name =
        RequestField.of("name", Kind.NAME, type, DbusRule::name, DbusRule::withName);
    RequestField path =
        RequestField.of("path", Kind.PATH, type, DbusRule::path, DbusRule::withPath).usually("");
    RequestField api =
        RequestField.of(
                "interface", Kind.TEXT, type, DbusRule::interfaceName, DbusRule::withInterface)
            .usually("");
    RequestField member =
        RequestField.of("member", Kind.TEXT, type, DbusRule::member, DbusRule::withMember)
            .usually("");
    // A name such as :1.42 belongs to one connection, and is another the next time.
    RequestField peerName =
        RequestField.of("name", Kind.TEXT, type, DbusRule::peerName, DbusRule::withPeerName)
            .at(Place.PEER)
            .usually("")
            .temporaryAfter(":");
    RequestField peerLabel =
        RequestField.of("label", Kind.LABEL, type, DbusRule::peerLabel, DbusRule::withPeerLabel)
            .at(Place.PEER)
            .usually(Names.UNCONFINED)
            .called("peer's label")
            .loggedAs("peer_label", "peer_profile");
    List<RequestField> message = List.of(bus, peerName, peerLabel, path, api, member);
    Log call = new Log("dbus_method_call", "dbus", "bus path interface member mask peer_label");
    Log bind = new Log("dbus_bind", "dbus", "bus mask");
    Log eavesdrop = new Log("dbus_eavesdrop", "dbus", "bus mask");
    return new ClassLayout(
        PermissionWords.of("dbus", "send receive bind eavesdrop", WRITE, READ, OPEN, DELETE),
        model(type, DbusRule.Permission.values(), DbusRule::of, DbusRule::permissions),
        List.of(bus, name, path, api, member, peerName, peerLabel),
        List.of(
            new RequestLayout(32, "dbus", null, WRITE | READ, message, call),
            new RequestLayout(32, "dbus", null, OPEN, List.of(bus, name), bind),
            new RequestLayout(32, "dbus", null, DELETE, List.of(bus), eavesdrop)),
        EnumSet.of(Trait.IN_DEFAULT_ABI, Trait.OUT_OF_TREE, Trait.ASKED_BY_DAEMON));
  }

  /** As {@code aa_mqueue_perm} in Ubuntu's kernels walks it. */
  private static ClassLayout mqueue() {
    Class<MqueueRule> type = MqueueRule.class;
    String names = "create open delete read write getattr setattr";
    PermissionWords words =
        PermissionWords.of("mqueue", names, CREATE, OPEN, DELETE, READ, WRITE, GETATTR, SETATTR);
    RequestField variant =
        RequestField.of("type", Kind.VARIANT, type, ClassLayouts::type, ClassLayouts::withType)
            .from(List.of("posix", "sysv"), "a queue's type is posix or sysv");
    RequestField label =
        RequestField.of("label", Kind.LABEL, type, MqueueRule::label, MqueueRule::withLabel)
            .onSecondLook()
            .called("queue")
            .loggedAs("olabel");
    List<RequestField> posix = List.of(queue(Kind.SLASH_NAME), label);
    List<RequestField> sysv = List.of(queue(Kind.KEY), label);
    Log posixLog = new Log(null, "posix_mqueue", "requested denied olabel");
    Log sysvLog = new Log(null, "sysv_mqueue", "requested denied olabel");
    return new ClassLayout(
        words,
        model(type, MqueueRule.Permission.values(), MqueueRule::of, MqueueRule::permissions),
        List.of(variant, label, posix.get(0)),
        List.of(
            new RequestLayout(17, "ipc/posix_mqueue", "posix", words.all(), posix, posixLog),
            new RequestLayout(18, "ipc/sysv_mqueue", "sysv", words.all(), sysv, sysvLog)),
        EnumSet.of(Trait.OUT_OF_TREE, Trait.TAKES_FIRST_VALUE));
  }

  private static RequestField queue(Kind kind) {
    return RequestField.of("name", kind, MqueueRule.class, MqueueRule::name, MqueueRule::withName)
        .at(Place.OPERAND)
        .called("queue")
        .like("/name or a key");
  }

  private static Optional<NamePattern> type(MqueueRule rule) {
    return rule.type().map(type -> Literal.of(type.name().toLowerCase(Locale.ROOT)));
  }

  /** Of two types, the first counts. */
  private static MqueueRule withType(MqueueRule rule, NamePattern type) {
    String name = word(type).toUpperCase(Locale.ROOT);
    return rule.withType(rule.type().orElse(MqueueRule.Type.valueOf(name)));
  }

  /** As {@code aa_profile_ns_perm} walks it. */
  private static ClassLayout userns() {
    Log log = new Log("userns_create", "namespace", "requested denied");
    return new ClassLayout(
        PermissionWords.of("userns", "create", APPEND),
        // Its rules list no permission, so any enum will do for them.
        new Model<UsernsRule, Trait>(
            UsernsRule.class, List.of(), none -> UsernsRule.of(), rule -> Set.of()),
        List.of(),
        List.of(
            new RequestLayout(21, "namespaces/mask/userns_create", null, APPEND, List.of(), log)),
        EnumSet.of(Trait.MARKED_IN_UNCONFINED_MODE, Trait.LOGS_OPERATION_AS_PERMISSION));
  }

  /** As {@code profile_uring} walks it. */
  private static ClassLayout ioUring() {
    Class<IoUringRule> type = IoUringRule.class;
    List<RequestField> label =
        List.of(
            RequestField.of("label", Kind.TASK, type, IoUringRule::label, IoUringRule::withLabel)
                .loggedAs("tcontext"));
    Log poll = new Log("uring_sqpoll", "io_uring", "requested denied");
    Log override = new Log("uring_override", "io_uring", "requested denied tcontext");
    return new ClassLayout(
        PermissionWords.of("io_uring", "sqpoll override_creds", CREATE, APPEND),
        model(type, IoUringRule.Permission.values(), IoUringRule::of, IoUringRule::permissions),
        label,
        List.of(
            new RequestLayout(22, "io_uring", null, CREATE, List.of(), poll),
            new RequestLayout(22, "io_uring", null, APPEND, label, override)),
        EnumSet.of(
            Trait.ASKS_UNCONFINED_MODE, Trait.LEXED_LIKE_PROFILE_BODY, Trait.KEEPS_VARIABLES));
  }

  private static <R extends Rule, P extends Enum<P>> Model<R, P> model(
      Class<R> type, P[] constants, Function<P[], R> factory, Function<R, Set<P>> listed) {
    return new Model<>(
        type,
        List.of(constants),
        chosen -> factory.apply(chosen.toArray(Arrays.copyOf(constants, 0))),
        listed);
  }

  private static String word(NamePattern choice) {
    return ((Literal) choice).text();
  }
}
