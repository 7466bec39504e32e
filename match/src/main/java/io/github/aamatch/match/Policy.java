package io.github.aamatch.match;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.decide.PolicyAccess;
import io.github.aamatch.match.tree.LabelResolver;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.TreeEditor;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/**
 * The namespaces, profiles and hats that one kernel has loaded.
 *
 * <p>Immutable: each change returns a new policy, and one that fails changes nothing. To swap in a
 * new version under running readers, keep the policy in a volatile field or an {@code
 * AtomicReference}; readers need no lock.
 */
public final class Policy {
  static {
    PolicyAccess.DECIDER.define(policy -> policy.decider);
    PolicyAccess.POLICY.define(Policy::new);
    PolicyAccess.VIEWS.define(policy -> streams -> ProfileView.of(streams, policy.kernel()));
  }

  private final Decider decider;

  Policy(Decider decider) {
    this.decider = decider;
  }

  /** Returns a kernel that has loaded nothing. */
  public static Policy empty(Kernel kernel) {
    return empty(kernel, Limits.defaults());
  }

  /** Like {@link #empty(Kernel)}, within other limits. */
  public static Policy empty(Kernel kernel, Limits limits) {
    return new Policy(Decider.empty(kernel, limits));
  }

  /** Returns the kernel whose rules apply. */
  public Kernel kernel() {
    return decider.kernel();
  }

  /**
   * Loads an uncompressed packed stream, none of whose profiles may be loaded yet.
   *
   * @throws MalformedPolicyException if the kernel would refuse it
   */
  public Policy add(byte[] packed) {
    return new Policy(decider.load("", packed, false, warning -> {}));
  }

  /**
   * Loads an uncompressed packed stream. A profile that it replaces keeps its hats and children.
   *
   * @throws MalformedPolicyException if the kernel would refuse it
   */
  public Policy replace(byte[] packed) {
    return replaceIn("", packed);
  }

  /**
   * Like {@link #replace}, as a loader inside a namespace does it. That is how nested namespaces
   * are filled. The namespace, such as {@code outer//inner}, is created if need be.
   */
  public Policy replaceIn(String namespace, byte[] packed) {
    return new Policy(decider.load(namespace, packed, true, warning -> {}));
  }

  /**
   * Removes a profile with its hats and children.
   *
   * @throws PolicyException if it is not loaded
   */
  public Policy remove(ProfileName name) {
    LoadedProfile profile = decider.tree().find(name);
    if (profile == null) {
      throw LabelResolver.unknown(decider.tree(), name);
    }
    return new Policy(decider.with(TreeEditor.remove(decider.tree(), profile)));
  }

  /**
   * Removes a namespace with all that is in it.
   *
   * @throws PolicyException if there is no such namespace below the root
   */
  public Policy removeNamespace(String namespace) {
    if (namespace.isEmpty() || decider.tree().unconfined(namespace) == null) {
      throw new PolicyException("no namespace \"" + Bytes.printable(namespace) + "\" to remove");
    }
    return new Policy(decider.with(TreeEditor.removeNamespace(decider.tree(), namespace)));
  }

  /** Returns this policy in a kernel whose audit parameter is {@code mode}. */
  public Policy withAuditMode(AuditMode mode) {
    return new Policy(decider.with(Objects.requireNonNull(mode)));
  }

  /**
   * Returns this policy in a kernel that has a restriction on or off. At first each is as the
   * kernel's distribution sets it: Ubuntu turns on that on user namespaces from 24.04, and that on
   * unconfined tasks in 26.04.
   *
   * @throws IllegalArgumentException if it is to be on and the kernel lacks it
   */
  public Policy withRestriction(Restriction restriction, boolean on) {
    if (on && !restriction.existsOn(kernel())) {
      throw new IllegalArgumentException(
          "the kernel "
              + kernel()
              + " has no restriction on "
              + restriction.name().toLowerCase(Locale.ROOT));
    }
    return new Policy(decider.with(restriction, on));
  }

  /** Returns the names of the loaded profiles and hats, sorted. */
  public List<ProfileName> profiles() {
    return decider.tree().profiles().stream().map(LoadedProfile::name).sorted().toList();
  }

  /** Returns what each loaded profile and hat holds, in the order of {@link #profiles}. */
  public List<ProfileView> inspect() {
    List<ProfileView> views = new ArrayList<>();
    for (LoadedProfile profile : decider.tree().profiles()) {
      List<ProfileName> children =
          decider.tree().children(profile.id()).stream().map(LoadedProfile::name).sorted().toList();
      views.add(new ProfileView(profile.name(), profile.rules(), children, kernel()));
    }
    views.sort(Comparator.comparing(ProfileView::name));
    return List.copyOf(views);
  }

  /**
   * Returns a task with a label such as {@code web}, {@code web//hat}, {@code :ns:web}, {@code
   * a//&b} or {@code unconfined}.
   *
   * @throws PolicyException if one of its profiles is not loaded
   * @throws IllegalArgumentException if the label is blank
   */
  public Task task(String label) {
    return task(Label.parse(label));
  }

  /** Like {@link #task(String)}. */
  public Task task(Label label) {
    return new Task(decider, LabelResolver.require(decider.tree(), label));
  }
}
