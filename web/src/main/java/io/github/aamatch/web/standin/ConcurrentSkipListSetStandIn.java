package io.github.aamatch.web.standin;

import java.util.TreeSet;

/** With one thread, any sorted set will do. */
@SuppressWarnings("serial")
public final class ConcurrentSkipListSetStandIn<E> extends TreeSet<E> {
  public ConcurrentSkipListSetStandIn() {}
}
