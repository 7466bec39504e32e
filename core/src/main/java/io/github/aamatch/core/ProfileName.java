package io.github.aamatch.core;

import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Names;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Names one profile. The natural order is the kernel's order within a stack: outer namespaces
 * first, then by the bytes of the namespace and of the name.
 *
 * @param namespace the path of namespaces, joined by {@code //}; empty for the root
 * @param name the name within the namespace, such as {@code parent//hat}
 */
public record ProfileName(String namespace, String name) implements Comparable<ProfileName> {
  /**
   * Parses {@code name}, {@code :ns:name} or {@code :ns://name}. A namespace alone names its
   * unconfined profile.
   *
   * @throws IllegalArgumentException if the text is blank
   */
  public static ProfileName parse(String text) {
    Names.Qualified split = Names.split(text);
    if (split.namespace() == null && split.name() == null) {
      throw new IllegalArgumentException("\"" + Bytes.printable(text) + "\" names no profile");
    }
    return new ProfileName(
        split.namespace() == null ? "" : split.namespace(),
        split.name() == null ? Names.UNCONFINED : split.name());
  }

  /** Returns the name of this profile's hat or child called {@code child}. */
  public ProfileName child(String child) {
    return new ProfileName(namespace, name + Names.CHILD + child);
  }

  /** Returns the profile that this one is a hat or child of. */
  public Optional<ProfileName> parent() {
    int length = name.length() - Names.base(name).length() - Names.CHILD.length();
    return length > 0 && name.startsWith(Names.CHILD, length)
        ? Optional.of(new ProfileName(namespace, name.substring(0, length)))
        : Optional.empty();
  }

  @Override
  public int compareTo(ProfileName other) {
    int order = Integer.compare(depth(), other.depth());
    order = order != 0 ? order : Bytes.compare(namespace, other.namespace);
    return order != 0 ? order : Bytes.compare(name, other.name);
  }

  private int depth() {
    return namespace.isEmpty() ? 0 : Names.path(namespace).size();
  }

  // Written out because the generated forms cost a cold JVM tens of milliseconds.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ProfileName that
        && namespace.equals(that.namespace)
        && name.equals(that.name);
  }

  @Override
  public int hashCode() {
    return 31 * namespace.hashCode() + name.hashCode();
  }

  /** Returns {@code name}, or {@code :namespace:name}. */
  @Override
  public String toString() {
    return namespace.isEmpty() ? name : ":" + namespace + ":" + name;
  }
}
