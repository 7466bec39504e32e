package io.github.aamatch.conformance.decisions;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.match.ExecRequest;
import io.github.aamatch.match.FileAccess;
import io.github.aamatch.match.FilePath;
import io.github.aamatch.match.FileRequest;
import io.github.aamatch.match.MountRequest;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.SocketRequest;
import io.github.aamatch.match.question.MountFlags;
import io.github.aamatch.rules.PtraceRule;
import io.github.aamatch.rules.SignalRule;
import io.github.aamatch.rules.SocketPermission;
import java.util.List;
import java.util.Locale;

/**
 * A system call for the guest, and the typed request that stands for it.
 *
 * @param operations a pattern for the operations that it logs, as against what leads up to it
 */
record Call(String arguments, Request request, String operations, int fileUid) {
  private static final String MOUNTS = "mount|umount|pivotroot";

  private static Call of(Request request, String operations, Object... arguments) {
    List<String> fields = List.of(arguments).stream().map(String::valueOf).toList();
    return new Call(String.join("\t", fields), request, operations, 0);
  }

  static Call random(RandomPolicy p) {
    return switch (p.pick(
        "file", "file", "file", "label", "peer", "peer", "socket", "mount", "mount", "task")) {
      case "file" -> file(p);
      case "label" -> label(p);
      case "peer" -> peer(p);
      case "socket" -> socket(p);
      case "mount" -> mount(p);
      default -> task(p);
    };
  }

  private static Call file(RandomPolicy p) {
    boolean exec = p.chance(2);
    String path = p.pick(exec ? RandomPolicy.PROGRAMS : RandomPolicy.FILES);
    String how = p.pick("", "", "chroot", "detached", exec ? "deleted" : "chroot");
    String inVolume = path.substring("/vol".length());
    FilePath file =
        switch (how) {
          case "chroot" -> FilePath.of(path).underChroot("/vol/jail").withinFileSystem(inVolume);
          case "detached" -> FilePath.of(path).withinFileSystem(inVolume).disconnected();
          case "deleted" -> FilePath.of(path).deleted();
          default -> FilePath.of(path);
        };
    boolean owner = p.chance(2);
    how += owner ? "" : " other";
    Call call;
    if (exec) {
      String target = p.chance(3) ? p.target() : "";
      ExecRequest request = owner ? ExecRequest.of(file).asOwner() : ExecRequest.of(file);
      request = target.isEmpty() ? request : request.withChangeOnExec(target);
      call = of(request, "exec|change_onexec", "exec", path, how, target);
    } else {
      int mode = p.pick(List.of(0, 1, 2, 02001));
      FileRequest request =
          switch (mode) {
            case 0 -> FileRequest.of(file, FileAccess.READ);
            case 1 -> FileRequest.of(file, FileAccess.WRITE);
            case 2 -> FileRequest.of(file, FileAccess.READ, FileAccess.WRITE);
            default -> FileRequest.of(file, FileAccess.APPEND);
          };
      call = of(owner ? request.asOwner() : request, "open", "open", path, how, mode);
    }
    return new Call(call.arguments, call.request, call.operations, owner ? 0 : 1000);
  }

  private static Call label(RandomPolicy p) {
    if (p.chance(2)) {
      String target = p.target();
      return of(Request.changeProfile(target), "change_profile", "change", target);
    }
    List<String> hats = List.of(p.pick(RandomPolicy.HATS), p.pick(RandomPolicy.HATS));
    hats = p.chance(2) ? hats : hats.subList(0, 1);
    return of(Request.changeHat(hats), "change_hat", "hat", String.join("\t", hats));
  }

  private static Call peer(RandomPolicy p) {
    String name = p.chance(3) ? p.pick("a//&b", "c//&d") : p.label();
    Label peer = Label.parse(name);
    if (p.chance(2)) {
      PtraceRule.Permission how =
          p.chance(2) ? PtraceRule.Permission.TRACE : PtraceRule.Permission.READ;
      return of(Request.ptrace(how, peer), "ptrace", "ptrace", name, lower(how));
    }
    int number = p.pick(List.of(0, 10, 15, 34));
    String signal = number == 0 ? "exists" : number > 31 ? "rtmin+2" : Linux.SIGNALS.get(number);
    return of(
        Request.signal(SignalRule.Permission.SEND, signal, peer), "signal", "signal", name, number);
  }

  private static Call socket(RandomPolicy p) {
    SocketPermission permission = p.pick(List.of(SocketPermission.values()));
    permission = permission == SocketPermission.SETATTR ? SocketPermission.CREATE : permission;
    String family = p.pick("inet", "inet6", "unix", "netlink");
    String type = family.equals("netlink") ? "dgram" : p.pick("stream", "dgram");
    return of(
        SocketRequest.of(permission, family, type),
        "(?!capable|change_profile).*",
        "socket",
        lower(permission),
        Linux.FAMILIES.indexOf(family),
        Linux.SOCKET_TYPES.indexOf(type));
  }

  private static Call mount(RandomPolicy p) {
    String point = p.pick("/vol/m/", "/vol/jail/m/");
    FilePath at = FilePath.of(point);
    if (p.chance(6)) {
      return of(Request.umount(at), MOUNTS, "umount", point);
    }
    if (p.chance(6)) {
      Request pivot = Request.pivotRoot(at, FilePath.of(point + "old/"));
      return of(pivot, MOUNTS, "pivot_root", point, point + "old/");
    }
    String words =
        p.pick("rw", "ro", "ro nosuid", "bind", "rbind ro", "remount ro", "rprivate", "move");
    List<String> flags = List.of(words.split(" ", -1));
    String source = words.contains("bind") || words.equals("move") ? "/vol/s/" : "none";
    String type = p.pick("tmpfs", "ramfs");
    MountRequest request = MountRequest.of(at, flags.toArray(new String[0]));
    request = request.withSource(source).withType(type).withData("mode=700");
    return of(request, MOUNTS, "mount", point, source, type, MountFlags.of(flags), "mode=700");
  }

  private static Call task(RandomPolicy p) {
    String capability = p.pick(RandomPolicy.CAPABILITIES);
    int files = p.pick(List.of(50, 500, 2000));
    return switch (p.pick("capability", "capability", "rlimit", "userns", "sqpoll")) {
      case "capability" -> of(Request.capability(capability), "capable", "capability", capability);
      case "rlimit" -> of(Request.rlimit("nofile", files), "setrlimit", "rlimit", 7, files);
      case "userns" -> of(Request.createUserNamespace(), "userns_create", "userns");
      default -> of(Request.ioUringPoll(), "uring_sqpoll", "sqpoll");
    };
  }

  private static String lower(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  boolean is(String name) {
    return arguments.startsWith(name);
  }
}
