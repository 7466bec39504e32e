package io.github.aamatch.core.internal;

import org.jspecify.annotations.Nullable;

/**
 * A label of the form {@code :namespace:name} or {@code :namespace://name}, taken apart as
 * apparmor_parser does. {@link Names#split} does it as the kernel does.
 *
 * @param slashes whether it was the second form
 */
public record LabelText(String namespace, boolean slashes, String name) {
  /** Returns the parts, after any leading {@code &}, or null if the label has no such form. */
  public static @Nullable LabelText split(String label) {
    int start = label.startsWith("&") ? 1 : 0;
    int end = label.startsWith(":", start) ? label.indexOf(':', start + 1) : -1;
    if (end <= start + 1) {
      return null;
    }
    boolean slashes = label.startsWith("//", end + 1);
    String name = label.substring(end + (slashes ? 3 : 1));
    return name.isEmpty() ? null : new LabelText(label.substring(start + 1, end), slashes, name);
  }
}
