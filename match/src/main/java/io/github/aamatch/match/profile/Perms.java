package io.github.aamatch.match.profile;

/**
 * One row of a permission table, in the order of the packed stream. The masks hold bits of {@link
 * io.github.aamatch.core.internal.Access}.
 *
 * @param exec the transition on exec, in the bits of {@link ExecIndex}
 * @param tag an index into the transition names, which no known kernel uses
 * @param label likewise
 */
public record Perms(
    int allow,
    int deny,
    int subtree,
    int cond,
    int kill,
    int complain,
    int prompt,
    int audit,
    int quiet,
    int hide,
    int exec,
    int tag,
    int label) {

  /** Grants nothing. */
  public static final Perms NONE = of(0, 0, 0, 0);

  /** Grants everything. */
  public static final Perms ALL = new Perms(-1, 0, 0, 0, 0, 0, 0, 0, -1, -1, 0, 0, 0);

  /** Returns a row with only the masks that legacy accept words can hold. */
  public static Perms of(int allow, int audit, int quiet, int exec) {
    return new Perms(allow, 0, 0, 0, 0, 0, 0, audit, quiet, 0, exec, 0, 0);
  }

  /** Returns this row with another allow mask. */
  public Perms withAllow(int mask) {
    return new Perms(
        mask, deny, subtree, cond, kill, complain, prompt, audit, quiet, hide, exec, tag, label);
  }

  /** Returns this row with other masks for what is logged and how. */
  public Perms withLogging(int newAudit, int newQuiet, int newKill, int newComplain) {
    return new Perms(
        allow,
        deny,
        subtree,
        cond,
        newKill,
        newComplain,
        prompt,
        newAudit,
        newQuiet,
        hide,
        exec,
        tag,
        label);
  }
}
