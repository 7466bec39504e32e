package io.github.aamatch.match.stream;

import io.github.aamatch.match.profile.PackedProfile;
import io.github.aamatch.match.profile.PackedProfile.Capabilities;
import io.github.aamatch.match.profile.PackedProfile.Data;
import io.github.aamatch.match.profile.PackedProfile.Flags;
import io.github.aamatch.match.profile.PackedProfile.Rlimits;
import io.github.aamatch.match.profile.PackedProfile.Secmark;
import io.github.aamatch.match.profile.PackedProfile.SocketTypes;
import io.github.aamatch.match.profile.PackedRules;
import io.github.aamatch.match.profile.Perms;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes profiles in the packed form. A stream is its profiles' bytes, one after another. */
public final class ProfileWriter {
  private final ElementWriter out = new ElementWriter();

  private ProfileWriter() {}

  /**
   * Returns one profile with its header.
   *
   * @throws io.github.aamatch.core.PolicyException if a name or table is too long for the format
   */
  public static byte[] write(PackedProfile profile) {
    ProfileWriter writer = new ProfileWriter();
    writer.profile(profile);
    return writer.out.toBytes();
  }

  private void profile(PackedProfile profile) {
    out.u32("version", profile.header().version());
    out.string("namespace", profile.header().namespace());
    out.tag(Tag.STRUCT, "profile");
    out.string(null, profile.name());
    out.string("rename", profile.rename());
    out.string("attach", profile.attachment().text());
    if (profile.attachment().rules() != null) {
      rules(profile.attachment().rules());
      out.u32(null, profile.attachment().length());
    }
    flags(profile.flags());
    capabilities(profile.capabilities());
    if (profile.extras().identities() != null) {
      strings("identity", profile.extras().identities());
    }
    stringTable("xattrs", profile.attachment().xattrs());
    rlimits(profile.rlimits());
    secmarks(profile.extras().secmarks());
    sockets(profile.extras().sockets());
    if (profile.policy() != null) {
      out.tag(Tag.STRUCT, "policydb");
      rules(profile.policy());
      endStruct();
    }
    if (profile.file() != null) {
      rules(profile.file());
    }
    data(profile.extras().data());
    endStruct();
  }

  private void endStruct() {
    out.tag(Tag.STRUCT_END, null);
  }

  private void u32s(long... values) {
    for (long value : values) {
      out.number(Tag.U32, value);
    }
  }

  private void flags(Flags flags) {
    out.string("disconnected", flags.disconnected());
    out.string("disconnected_ipc", flags.disconnectedIpc());
    out.u32("kill", flags.killSignal());
    out.u32("error", flags.error());
    out.tag(Tag.STRUCT, "flags");
    u32s(flags.bits(), flags.mode(), flags.audit());
    endStruct();
    out.u32("path_flags", flags.path());
  }

  private void capabilities(Capabilities caps) {
    u32s(caps.allow(), caps.audit(), caps.quiet(), caps.kill());
    if (caps.wide()) {
      out.tag(Tag.STRUCT, "caps64");
      u32s(caps.allow() >>> 32, caps.audit() >>> 32, caps.quiet() >>> 32, caps.kill() >>> 32);
      endStruct();
    }
    if (caps.extended() != null) {
      out.tag(Tag.STRUCT, "capsx");
      u32s(caps.extended(), caps.extended() >>> 32);
      endStruct();
    }
  }

  private void strings(@Nullable String name, List<String> strings) {
    out.array(name, strings.size());
    for (String string : strings) {
      out.string(null, string);
    }
    out.tag(Tag.ARRAY_END, null);
  }

  private void stringTable(String name, @Nullable List<String> strings) {
    if (strings != null) {
      out.tag(Tag.STRUCT, name);
      strings(null, strings);
      endStruct();
    }
  }

  private void rlimits(@Nullable Rlimits rlimits) {
    if (rlimits == null) {
      return;
    }
    out.tag(Tag.STRUCT, "rlimits");
    u32s(rlimits.mask());
    out.array(null, rlimits.values().size());
    for (long value : rlimits.values()) {
      out.number(Tag.U64, value);
    }
    out.endArray();
  }

  private void secmarks(@Nullable List<Secmark> secmarks) {
    if (secmarks == null) {
      return;
    }
    out.tag(Tag.STRUCT, "secmark");
    out.array(null, secmarks.size());
    for (Secmark secmark : secmarks) {
      out.number(Tag.U8, secmark.audit());
      out.number(Tag.U8, secmark.deny());
      out.string(null, secmark.label());
    }
    out.endArray();
  }

  private void sockets(@Nullable List<SocketTypes> families) {
    if (families == null) {
      return;
    }
    out.array("net_allowed_af", families.size());
    for (SocketTypes types : families) {
      out.number(Tag.U16, types.allow());
      out.number(Tag.U16, types.audit());
      out.number(Tag.U16, types.quiet());
    }
    out.tag(Tag.ARRAY_END, null);
  }

  private void rules(PackedRules rules) {
    if (rules.perms() != null) {
      out.tag(Tag.STRUCT, "perms");
      out.u32("version", 1);
      out.array(null, rules.perms().size());
      for (Perms p : rules.perms()) {
        u32s(0, p.allow(), p.deny(), p.subtree(), p.cond(), p.kill(), p.complain(), p.prompt());
        u32s(p.audit(), p.quiet(), p.hide(), p.exec(), p.tag(), p.label());
      }
      out.endArray();
      out.u32("permsv", rules.permsVersion());
    }
    out.blob("aadfa", rules.tables().toBytes(), true);
    out.u32("start", rules.start());
    out.u32("dfa_start", rules.fileStart());
    if (rules.transitions() != null) {
      stringTable("xtable", rules.transitions().stream().map(ProfileWriter::transition).toList());
    }
  }

  /** The colon that ends a namespace is written as a NUL. */
  private static String transition(String name) {
    int colon = name.startsWith(":") ? name.indexOf(':', 1) : -1;
    return colon < 0 ? name : name.substring(0, colon) + '\0' + name.substring(colon + 1);
  }

  private void data(@Nullable List<Data> blocks) {
    if (blocks == null) {
      return;
    }
    out.tag(Tag.STRUCT, "data");
    for (Data block : blocks) {
      byte[] value = new byte[block.value().remaining()];
      block.value().duplicate().get(value);
      out.string(null, block.key());
      out.blob(null, value, false);
    }
    endStruct();
  }
}
