package io.github.aamatch.pack.compile;

import io.github.aamatch.core.internal.Access;

/**
 * Permissions in the layout of a legacy accept word. Rules are merged in this layout for every
 * target, because priority and denial work on these bits and not on the kernel's finer ones.
 *
 * <p>A file rule has one half for the owner's files and, {@link #OTHER_SHIFT} bits up, one for
 * others'. The other classes use both halves for different permissions.
 */
public final class AcceptBits {
  /** How far the half for files that the task does not own lies above the owner's. */
  public static final int OTHER_SHIFT = 14;

  public static final int EXEC = 0x1;
  public static final int WRITE = 0x2;
  public static final int READ = 0x4;
  public static final int APPEND = 0x8;
  public static final int LINK = 0x10;
  public static final int LOCK = 0x20;
  public static final int MMAP = 0x40;

  /** After a link's target: the link must not have more permissions than that target. */
  public static final int LINK_SUBSET = LOCK;

  public static final int ON_EXEC = 1 << 30;
  public static final int CHANGE_PROFILE = 1 << 31;

  static final int SEND = Access.SEND;
  static final int RECEIVE = Access.RECEIVE;
  static final int CREATE = Access.CREATE;
  static final int SHUTDOWN = Access.SHUTDOWN;
  static final int CONNECT = Access.CONNECT;
  static final int SETATTR = 1 << 14;
  static final int GETATTR = 1 << 15;
  static final int ACCEPT = 1 << 16;
  static final int BIND = 1 << 17;
  static final int LISTEN = 1 << 18;
  static final int SETOPT = 1 << 19;
  static final int GETOPT = 1 << 20;

  /** The answer depends on more of the request, so the kernel walks on. */
  static final int CONTINUE = 1 << 28;

  static final int SET_LABEL = 1 << 31;

  /** The permissions that can be audited or quieted. */
  static final int LOGGABLE = 0x7f | 0x7f << OTHER_SHIFT;

  /** How far a half's exec mode, and its quiet bits, lie above its permissions. */
  static final int FIELD_SHIFT = 7;

  private AcceptBits() {}

  /** Returns the owner's {@code bits} in both halves. */
  static int forAnyOwner(int bits) {
    return bits | bits << OTHER_SHIFT;
  }
}
