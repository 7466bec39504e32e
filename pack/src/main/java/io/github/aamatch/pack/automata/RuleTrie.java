package io.github.aamatch.pack.automata;

import static io.github.aamatch.pack.automata.Automaton.DEAD;
import static io.github.aamatch.pack.automata.Automaton.OUT_OF_BAND;

import io.github.aamatch.core.internal.WorkBudget;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Patterns arranged by their common beginnings, so that each beginning is compiled once. The trie
 * also keeps the account of where the work went.
 *
 * <p>A node's wildcards are compiled before its literals, and handed down to them. So with {@code
 * /**.so} and {@code /lib/a}, the states of {@code lib/a} are made once, each as a changed copy of
 * the state that {@code **.so} is in there, and need no union.
 */
final class RuleTrie {
  private static final int NODE_BYTES = 96;
  private static final int MAP_ENTRY_BYTES = 48;
  private static final int[] NO_LABELS = {};

  /** A node finds more children than this through a map. */
  private static final int LISTED_CHILDREN = 8;

  /** A step that some patterns take after the steps of the node's ancestors. */
  private static final class Node {
    /** If this is a literal, only its bytes from {@link #from} up to {@link #to} are the step. */
    private final Pattern step;

    private int from;
    private final int to;
    private @Nullable Node parent;

    /** The literal children, linked in the order of their first bytes, which all differ. */
    private @Nullable Node firstLiteral;

    private @Nullable Node firstOther;
    private @Nullable Node nextSibling;
    private int otherCount;
    private @Nullable Map<Pattern, Node> othersByStep;

    /**
     * The one pattern that passes through here, if its steps from {@link #tailFrom} on have no
     * nodes yet. Then there are no children, and the labels are those at the pattern's end.
     */
    private @Nullable Pattern tail;

    private int tailFrom;

    /** The labels of the patterns that end here, in the first {@link #labelCount} entries. */
    private int[] labels = NO_LABELS;

    private int labelCount;

    /** What the ancestors' wildcards make of the input after a literal's first byte. */
    private int inherited;

    /**
     * In the end, the automaton for this step, less a literal's first byte, and all that follows.
     * Before that, the one for what follows but for the literal children.
     */
    private int state;

    /** The highest ancestor whose wildcards still match here, which is charged for the work. */
    private Node payer = this;

    private boolean wildcardsBegun;
    private boolean literalsBegun;

    /**
     * For {@link #shares}: the summed weights of the patterns that pass through here, and then the
     * work per weight along the path to here.
     */
    private double share;

    /** The work done for this node. */
    private long work;

    private Node(@Nullable Node parent, Pattern step, int from, int to) {
      this.parent = parent;
      this.step = step;
      this.from = from;
      this.to = to;
    }

    private int firstByte() {
      return step.bytes[from] & 0xFF;
    }
  }

  private final WorkBudget budget;
  private final Node root = new Node(null, Pattern.EMPTY, 0, 0);

  /** Creates a trie whose own memory is charged to {@code budget}. */
  RuleTrie(WorkBudget budget) {
    this.budget = budget;
  }

  void add(Pattern pattern, int label) {
    Node node = descend(pattern);
    node.labels = IntArrays.atLeast(node.labels, node.labelCount + 1, budget);
    node.labels[node.labelCount++] = label;
  }

  /** Returns the node that has, or is to have, a pattern's labels. */
  private Node descend(Pattern pattern) {
    Node node = root;
    for (int i = 0, steps = pattern.steps(); i < steps; ) {
      node = child(node, pattern.step(i++));
      if (i < steps && node.labelCount == 0 && node.firstLiteral == null && node.otherCount == 0) {
        node.tail = pattern;
        node.tailFrom = i;
      }
      if (pattern.equals(node.tail)) {
        break;
      }
      unfoldTail(node);
    }
    return node;
  }

  /** Gives the first step of a node's tail a node of its own. */
  private void unfoldTail(Node node) {
    Pattern tail = node.tail;
    if (tail != null) {
      node.tail = null;
      Node child = child(node, tail.step(node.tailFrom));
      child.tailFrom = node.tailFrom + 1;
      child.tail = child.tailFrom < tail.steps() ? tail : null;
      child.labels = node.labels;
      child.labelCount = node.labelCount;
      node.labels = NO_LABELS;
      node.labelCount = 0;
    }
  }

  private Node child(Node parent, Pattern step) {
    return step.kind == Pattern.Kind.LITERAL
        ? literalChild(parent, step)
        : otherChild(parent, step);
  }

  private Node newNode(Node parent, Pattern step, int from, int to) {
    budget.spend(NODE_BYTES);
    return new Node(parent, step, from, to);
  }

  private Node otherChild(Node parent, Pattern step) {
    Map<Pattern, Node> byStep = parent.othersByStep;
    Node child = byStep == null ? parent.firstOther : byStep.get(step);
    while (child != null && !child.step.equals(step)) {
      child = child.nextSibling;
    }
    if (child != null) {
      return child;
    }
    child = newNode(parent, step, 0, 0);
    child.nextSibling = parent.firstOther;
    parent.firstOther = child;
    if (++parent.otherCount > LISTED_CHILDREN) {
      byStep = byStep == null ? new HashMap<>() : byStep;
      for (Node n = child; n != null && byStep.size() < parent.otherCount; n = n.nextSibling) {
        budget.spend(MAP_ENTRY_BYTES);
        byStep.put(n.step, n);
      }
      parent.othersByStep = byStep;
    }
    return child;
  }

  private Node literalChild(Node start, Pattern literal) {
    byte[] text = literal.bytes;
    Node node = start;
    for (int at = 0; at < text.length; ) {
      Node before = null;
      Node child = node.firstLiteral;
      while (child != null && child.firstByte() < (text[at] & 0xFF)) {
        before = child;
        child = child.nextSibling;
      }
      int shared = child == null ? 0 : sharedLength(child, text, at);
      if (child == null || shared == 0) {
        Node leaf = newNode(node, literal, at, text.length);
        return link(node, before, leaf, child);
      }
      node = shared == child.to - child.from ? child : split(node, before, child, shared);
      at += shared;
      if (at < text.length) {
        unfoldTail(node);
      }
    }
    return node;
  }

  private static int sharedLength(Node node, byte[] text, int at) {
    int most = Math.min(node.to - node.from, text.length - at);
    byte[] known = node.step.bytes;
    int length = 0;
    while (length < most && known[node.from + length] == text[at + length]) {
      length++;
    }
    return length;
  }

  /** Puts the first {@code length} bytes of {@code child} in a new node above it. */
  private Node split(Node parent, @Nullable Node before, Node child, int length) {
    Node head = newNode(parent, child.step, child.from, child.from + length);
    link(parent, before, head, child.nextSibling);
    child.parent = head;
    child.from += length;
    link(head, null, child, null);
    return head;
  }

  private static Node link(Node parent, @Nullable Node before, Node child, @Nullable Node after) {
    if (before == null) {
      parent.firstLiteral = child;
    } else {
      before.nextSibling = child;
    }
    child.nextSibling = after;
    return child;
  }

  /** Returns the state of the pool that starts the automaton of all patterns. */
  int compile(Operations operations) {
    WorkBudget work = operations.pool.budget;
    for (Node node = root; node != null; ) {
      Node payer = node.payer;
      long before = work.spent();
      try {
        node = visit(node, operations);
      } finally {
        payer.work += work.spent() - before;
      }
    }
    return root.state;
  }

  /** Does what can be done for a node now, and returns the next to visit, depth first. */
  private static @Nullable Node visit(Node node, Operations operations) {
    if (!node.wildcardsBegun) {
      node.wildcardsBegun = true;
      if (node.firstOther != null) {
        return node.firstOther;
      }
    }
    if (!node.literalsBegun) {
      node.literalsBegun = true;
      uniteWildcards(node, operations);
      if (node.firstLiteral != null) {
        return node.firstLiteral;
      }
    }
    int rest = node.firstLiteral == null ? node.state : withLiterals(node, operations.pool);
    node.state =
        node.step.kind == Pattern.Kind.LITERAL
            ? operations.literal(node.step.bytes, node.from + 1, node.to, rest, node.inherited)
            : operations.prefix(node.step, rest);
    return node.nextSibling != null ? node.nextSibling : node.parent;
  }

  private static void uniteWildcards(Node node, Operations operations) {
    StatePool pool = operations.pool;
    int own = operations.end(node.labels, node.labelCount);
    if (node.tail != null) {
      own = operations.prefixTail(node.tail, node.tailFrom, own);
    } else if (node.firstOther != null) {
      long[] keyed = new long[node.otherCount];
      int count = 0;
      for (Node child = node.firstOther; child != null; child = child.nextSibling) {
        keyed[count++] = Operations.keyed(child.step, child.state);
      }
      own = operations.union(own, operations.union(keyed));
    }
    int inherited = node.inherited;
    for (int at = node.from + 1; at < node.to && inherited != DEAD; at++) {
      inherited = pool.next(inherited, node.step.bytes[at] & 0xFF);
    }
    node.state = operations.union(own, inherited);
    for (Node child = node.firstLiteral; child != null; child = child.nextSibling) {
      child.inherited = pool.next(node.state, child.firstByte());
      child.payer = child.inherited == DEAD ? child : node.payer;
    }
  }

  /** Returns a copy of the node's state in which each literal child has its first byte. */
  private static int withLiterals(Node node, StatePool pool) {
    int first = 0;
    for (Node child = node.firstLiteral; child != null; child = child.nextSibling) {
      pool.copyRow(node.state, first, child.firstByte() - 1);
      pool.extend(child.firstByte(), child.state);
      first = child.firstByte() + 1;
    }
    pool.copyRow(node.state, first, OUT_OF_BAND);
    return pool.intern(pool.labels[node.state]);
  }

  /** Shares out the work done so far, and returns the share of each added pattern. */
  long[] shares(List<Pattern> patterns) {
    List<Node> order = new ArrayList<>(List.of(root));
    for (int i = 0; i < order.size(); i++) {
      order.get(i).share = 0;
      for (Node child = order.get(i).firstOther; child != null; child = child.nextSibling) {
        order.add(child);
      }
      for (Node child = order.get(i).firstLiteral; child != null; child = child.nextSibling) {
        order.add(child);
      }
    }
    List<Node> ends = new ArrayList<>(patterns.size());
    for (Pattern pattern : patterns) {
      Node end = descend(pattern);
      end.share += weight(pattern);
      ends.add(end);
    }
    for (int i = order.size() - 1; i > 0; i--) {
      Node node = order.get(i);
      if (node.parent != null) {
        node.parent.share += node.share;
      }
    }
    for (Node node : order) {
      node.share = (double) node.work / node.share + (node.parent == null ? 0 : node.parent.share);
    }
    long[] shares = new long[ends.size()];
    Arrays.setAll(shares, i -> Math.round(ends.get(i).share * weight(patterns.get(i))));
    return shares;
  }

  /** Work that patterns share is mostly caused by those with more wildcards. */
  private static double weight(Pattern pattern) {
    double stars = pattern.stars();
    return pattern.steps() + 1 + 16 * stars * stars;
  }
}
