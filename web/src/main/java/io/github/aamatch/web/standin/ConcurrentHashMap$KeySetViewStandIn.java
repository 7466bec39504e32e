package io.github.aamatch.web.standin;

import java.util.HashSet;

/** With one thread, any set will do. TeaVM finds it by the binary name of the nested class. */
@SuppressWarnings("serial")
public final class ConcurrentHashMap$KeySetViewStandIn<E> extends HashSet<E> {
  private ConcurrentHashMap$KeySetViewStandIn() {}

  @Replaces("java.util.concurrent.ConcurrentHashMap")
  public static <E> ConcurrentHashMap$KeySetViewStandIn<E> newKeySet() {
    return new ConcurrentHashMap$KeySetViewStandIn<>();
  }
}
