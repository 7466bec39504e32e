package io.github.aamatch.pack.compile;

import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.profile.ExecIndex;
import io.github.aamatch.match.profile.PackedProfile;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.profile.RuleTable;
import io.github.aamatch.match.stream.Dialect;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.pack.Compilation;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.Profile;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Consumer;

/** Compiles profiles and reads the bytes back as the kernel would. */
record Compiled(Compilation compilation, List<CompiledProfile> profiles) {
  static final Kernel OLD = Kernel.linux("6.1");
  static final Kernel NEW = Kernel.linux("6.12");

  /** Has every class of rule, with addresses. */
  static final Kernel RICH =
      Kernel.parse(
          "rich",
          """
          policy {versions {v7 {yes}} permstable32 {allow} permstable32_version {0x000003}}
          domain {stack {yes}} dbus {yes} mount {yes} signal {yes} ptrace {yes} io_uring {yes}
          ipc {posix_mqueue {yes} sysv_mqueue {yes}} namespaces {mask {userns_create}}
          network_v8 {af_inet {yes}} network_v9 {af_unix {yes}}
          """);

  static final Kernel UBUNTU =
      Kernel.parse("ubuntu", "policy {versions {v7 {yes}}} network {af_unix {yes}}");

  static Compiled of(Kernel kernel, Consumer<Profile.Builder> body) {
    return of(PolicyCompiler.create().withKernel(kernel), Profile.build("p", body));
  }

  static Compiled of(PolicyCompiler compiler, Profile... profiles) {
    Compilation compilation = compiler.compile(profiles);
    byte[] bytes = compilation.policy().toBytes();
    return new Compiled(
        compilation, PackedStream.read(bytes, Dialect.ANY, Limits.defaults()).profiles());
  }

  PackedProfile packed() {
    return profiles.get(0).packed();
  }

  /** Returns the state after text in which each character stands for one byte. */
  static int walk(RuleTable table, String input) {
    byte[] bytes = input.getBytes(StandardCharsets.ISO_8859_1);
    return table.tables().match(table.start(), bytes, 0, bytes.length);
  }

  Perms file(String path, boolean owner) {
    RuleTable table = profiles.get(0).file();
    return table == null ? Perms.NONE : table.perms(walk(table, path), owner);
  }

  /** Returns what the owner may do, without getattr, which every state grants. */
  int allowed(String path) {
    return file(path, true).allow() & ~Access.GETATTR;
  }

  Perms query(String request) {
    RuleTable table = profiles.get(0).policy();
    return table.perms(walk(table, request));
  }

  /** Returns what is allowed, without lock, which every state grants. */
  int granted(String request) {
    return query(request).allow() & ~Access.LOCK;
  }

  String target(String path) {
    int index = ExecIndex.tableIndex(file(path, true).exec());
    return profiles.get(0).file().transitions().get(index);
  }

  List<String> warnings() {
    return compilation.warnings().stream().map(Object::toString).toList();
  }
}
