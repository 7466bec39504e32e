package io.github.aamatch.match.decide;

import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.tree.Confinement;
import io.github.aamatch.match.tree.LoadedProfile;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Matches a label against rules. A stack matches either whole, as {@code a//&b}, or member by
 * member. Members that the profile cannot see are left out, and if that is all of them, everything
 * is allowed.
 */
final class LabelMatch {
  private LabelMatch() {}

  /** Matches a peer, of which a profile sees only the members in its own namespace. */
  static Perms peer(Hearing hearing, Walk start, Confinement peer, int request) {
    return match(hearing, start, "", names(start.profile, peer, false), request);
  }

  /** Matches the target of a change, which may be in a namespace below the profile's. */
  static Perms target(Hearing hearing, Walk start, Confinement target, boolean stack, int request) {
    return match(hearing, start, stack ? "&" : "", names(start.profile, target, true), request);
  }

  private static List<String> names(LoadedProfile viewer, Confinement label, boolean below) {
    List<String> names = new ArrayList<>();
    for (LoadedProfile member : label.visibleFrom(viewer.namespace(), below)) {
      String namespace = Names.relative(viewer.namespace(), member.namespace());
      names.add(
          new ProfileName(Objects.requireNonNull(namespace), member.name().name()).toString());
    }
    return names;
  }

  private static Perms match(
      Hearing hearing, Walk start, String prefix, List<String> names, int request) {
    if (names.isEmpty()) {
      return Perms.ALL;
    }
    Walk whole = start.then(prefix + String.join(Names.STACK, names));
    Perms together = found(hearing, whole, request);
    if ((request & ~together.allow()) == 0) {
      return together;
    }
    Perms common = Perms.ALL;
    for (String name : names) {
      Walk member = names.size() == 1 ? whole : start.then(prefix + name);
      Perms own = names.size() == 1 ? together : found(hearing, member, request);
      if (member.isDead()) {
        return Perms.NONE;
      }
      common = common.intersect(own);
    }
    return common;
  }

  private static Perms found(Hearing hearing, Walk walk, int request) {
    Perms perms = hearing.perms(walk, request, true);
    if (walk.isDead()) {
      return Perms.NONE;
    }
    return walk.isFile ? hearing.withModes(walk.profile, perms) : perms;
  }
}
