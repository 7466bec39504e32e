package io.github.aamatch.match.decide;

import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.match.decide.Answer.Refusal;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.SocketAddresses;
import io.github.aamatch.match.question.TaskFacts;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ResolvedLabel;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The capability that a system call needs besides AppArmor's consent to the call itself. Linux asks
 * the task's profiles for that too, so {@code mount,} without {@code capability sys_admin,} mounts
 * nothing. Listed are those that the request alone makes certain: not, say, {@code kill}, which
 * depends on who owns the other task.
 */
final class NeededCapability {
  private NeededCapability() {}

  /** Returns a refusal for each profile that would stop the call for want of its capability. */
  static List<Refusal> lackedBy(Decider decider, ResolvedLabel subject, Question question) {
    String name = of(question);
    if (name == null) {
      return List.of();
    }
    List<Refusal> refusals = new ArrayList<>();
    for (LoadedProfile profile : subject.confined()) {
      Enforcement aside = new Enforcement(decider, subject, TaskFacts.NONE);
      if (CapabilityMediation.capability(aside, profile, Linux.CAPABILITIES.indexOf(name))
          != null) {
        refusals.add(new Refusal(profile.name(), List.of(name), null));
      }
    }
    return List.copyOf(refusals);
  }

  private static @Nullable String of(Question question) {
    if (question instanceof Question.Mount
        || question instanceof Question.Umount
        || question instanceof Question.PivotRoot) {
      return "sys_admin"; // may_mount
    } else if (question instanceof Question.File file && !file.owner()) {
      return ofAnothersFile(file.mask());
    }
    return question instanceof Question.Socket socket ? ofSocket(socket) : null;
  }

  /** As {@code setattr_prepare} has it. */
  private static @Nullable String ofAnothersFile(int mask) {
    return (mask & Access.CHOWN) != 0 ? "chown" : (mask & Access.CHMOD) != 0 ? "fowner" : null;
  }

  /** As each family's {@code create} and {@code bind} have it. An open socket can be inherited. */
  private static @Nullable String ofSocket(Question.Socket socket) {
    String family = Linux.FAMILIES.get(socket.family());
    String type = Linux.SOCKET_TYPES.get(socket.type());
    if (socket.permission() == Access.BIND) {
      return family.startsWith("inet") && SocketAddresses.isPrivileged(socket.local().port())
          ? "net_bind_service"
          : null;
    } else if (socket.permission() != Access.CREATE) {
      return null;
    }
    return switch (family) {
      case "packet", "xdp", "llc" -> "net_raw";
      case "inet" -> type.equals("raw") || type.equals("packet") ? "net_raw" : null;
      case "inet6", "appletalk", "ax25", "ieee802154", "nfc" ->
          type.equals("raw") ? "net_raw" : null;
      case "key" -> "net_admin";
      case "phonet" -> "sys_admin";
      default -> null;
    };
  }
}
