package io.github.aamatch.core.internal;

/**
 * The first byte of a query: the kind of thing that is asked about. The classes that {@link
 * io.github.aamatch.core.layout.ClassLayouts} describes have their numbers there.
 */
public final class MediationClass {
  public static final int FILE = 2;

  /** Sockets in the out-of-tree form of Ubuntu's kernels. */
  public static final int NETWORK_V7 = 4;

  public static final int MOUNT = 7;
  public static final int NETWORK = 14;

  /** Sockets with addresses, from the feature {@code network_v9} on. */
  public static final int NETWORK_V9 = 15;

  public static final int LABEL = 16;

  private MediationClass() {}
}
