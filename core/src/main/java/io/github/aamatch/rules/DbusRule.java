package io.github.aamatch.rules;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Using D-Bus. A rule is about owning a {@linkplain #withName name} or about messages, never both.
 */
public final class DbusRule extends Rule {
  /** A use of a bus. */
  public enum Permission {
    /** Sending messages. */
    SEND,
    /** Receiving messages. */
    RECEIVE,
    /** Owning a name. */
    BIND,
    /** Watching others' messages. */
    EAVESDROP
  }

  private final Set<Permission> permissions;
  private final @Nullable NamePattern bus;
  private final @Nullable NamePattern name;
  private final @Nullable NamePattern path;
  private final @Nullable NamePattern interfaceName;
  private final @Nullable NamePattern member;
  private final @Nullable NamePattern peerName;
  private final @Nullable NamePattern peerLabel;

  private DbusRule(
      Set<Permission> permissions,
      @Nullable NamePattern bus,
      @Nullable NamePattern name,
      @Nullable NamePattern path,
      @Nullable NamePattern interfaceName,
      @Nullable NamePattern member,
      @Nullable NamePattern peerName,
      @Nullable NamePattern peerLabel) {
    if (path != null
        || interfaceName != null
        || member != null
        || peerName != null
        || peerLabel != null) {
      Checks.require(
          name == null && !permissions.contains(Permission.BIND),
          "'bind' and name= do not go with conditions on messages; write two rules");
      Checks.require(
          !permissions.contains(Permission.EAVESDROP), "'eavesdrop' takes no condition but bus=");
    }
    Checks.require(
        name == null || EnumSet.of(Permission.BIND).containsAll(permissions),
        "name= is only for 'bind'; for a message's other end, write peer=(name=...)");
    this.permissions = permissions;
    this.bus = bus;
    this.name = name;
    this.path = path;
    this.interfaceName = interfaceName;
    this.member = member;
    this.peerName = peerName;
    this.peerLabel = peerLabel;
  }

  /** Returns a rule for the given permissions; with none, for all that its conditions fit. */
  public static DbusRule of(Permission... permissions) {
    return new DbusRule(
        Checks.enumSet(Permission.class, permissions), null, null, null, null, null, null, null);
  }

  /** Returns a copy with a condition on the bus. */
  public DbusRule withBus(NamePattern bus) {
    return new DbusRule(
        permissions,
        Objects.requireNonNull(bus),
        name,
        path,
        interfaceName,
        member,
        peerName,
        peerLabel);
  }

  /** Returns a copy with a condition on the name that is owned. */
  public DbusRule withName(NamePattern name) {
    return new DbusRule(
        permissions,
        bus,
        Objects.requireNonNull(name),
        path,
        interfaceName,
        member,
        peerName,
        peerLabel);
  }

  /** Returns a copy with a condition on the message's object path. */
  public DbusRule withPath(NamePattern path) {
    return new DbusRule(
        permissions,
        bus,
        name,
        Objects.requireNonNull(path),
        interfaceName,
        member,
        peerName,
        peerLabel);
  }

  /** Returns a copy with a condition on the message's interface. */
  public DbusRule withInterface(NamePattern interfaceName) {
    return new DbusRule(
        permissions,
        bus,
        name,
        path,
        Objects.requireNonNull(interfaceName),
        member,
        peerName,
        peerLabel);
  }

  /** Returns a copy with a condition on the message's method or signal. */
  public DbusRule withMember(NamePattern member) {
    return new DbusRule(
        permissions,
        bus,
        name,
        path,
        interfaceName,
        Objects.requireNonNull(member),
        peerName,
        peerLabel);
  }

  /** Returns a copy with a condition on the peer's bus name. */
  public DbusRule withPeerName(NamePattern peerName) {
    return new DbusRule(
        permissions, bus, name, path, interfaceName, member, Checks.nonEmpty(peerName), peerLabel);
  }

  /** Returns a copy with a condition on the peer's label. */
  public DbusRule withPeerLabel(NamePattern peerLabel) {
    return new DbusRule(
        permissions, bus, name, path, interfaceName, member, peerName, Checks.nonEmpty(peerLabel));
  }

  /** Returns the permissions; empty for all. */
  public Set<Permission> permissions() {
    return permissions;
  }

  /** Returns the bus. */
  public Optional<NamePattern> bus() {
    return Optional.ofNullable(bus);
  }

  /** Returns the name that is owned. */
  public Optional<NamePattern> name() {
    return Optional.ofNullable(name);
  }

  /** Returns the message's object path. */
  public Optional<NamePattern> path() {
    return Optional.ofNullable(path);
  }

  /** Returns the message's interface. */
  public Optional<NamePattern> interfaceName() {
    return Optional.ofNullable(interfaceName);
  }

  /** Returns the message's method or signal. */
  public Optional<NamePattern> member() {
    return Optional.ofNullable(member);
  }

  /** Returns the peer's bus name. */
  public Optional<NamePattern> peerName() {
    return Optional.ofNullable(peerName);
  }

  /** Returns the peer's label. */
  public Optional<NamePattern> peerLabel() {
    return Optional.ofNullable(peerLabel);
  }

  @Override
  List<?> parts() {
    return Arrays.asList(permissions, bus, name, path, interfaceName, member, peerName, peerLabel);
  }
}
