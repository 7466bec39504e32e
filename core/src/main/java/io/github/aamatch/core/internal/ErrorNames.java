package io.github.aamatch.core.internal;

import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The names of errno(3), for a profile's {@code error=} flag. */
public final class ErrorNames {
  /** In the order of their numbers, from 1; a dash is a number without a name. */
  private static final List<String> NAMES =
      List.of(
          ("EPERM ENOENT ESRCH EINTR EIO ENXIO E2BIG ENOEXEC EBADF ECHILD EAGAIN ENOMEM EACCES "
                  + "EFAULT ENOTBLK EBUSY EEXIST EXDEV ENODEV ENOTDIR EISDIR EINVAL ENFILE EMFILE ENOTTY "
                  + "ETXTBSY EFBIG ENOSPC ESPIPE EROFS EMLINK EPIPE EDOM ERANGE EDEADLK ENAMETOOLONG "
                  + "ENOLCK ENOSYS ENOTEMPTY ELOOP - ENOMSG EIDRM ECHRNG EL2NSYNC EL3HLT EL3RST ELNRNG "
                  + "EUNATCH ENOCSI EL2HLT EBADE EBADR EXFULL ENOANO EBADRQC EBADSLT - EBFONT ENOSTR "
                  + "ENODATA ETIME ENOSR ENONET ENOPKG EREMOTE ENOLINK EADV ESRMNT ECOMM EPROTO EMULTIHOP "
                  + "EDOTDOT EBADMSG EOVERFLOW ENOTUNIQ EBADFD EREMCHG ELIBACC ELIBBAD ELIBSCN ELIBMAX "
                  + "ELIBEXEC EILSEQ ERESTART ESTRPIPE EUSERS ENOTSOCK EDESTADDRREQ EMSGSIZE EPROTOTYPE "
                  + "ENOPROTOOPT EPROTONOSUPPORT ESOCKTNOSUPPORT EOPNOTSUPP EPFNOSUPPORT EAFNOSUPPORT "
                  + "EADDRINUSE EADDRNOTAVAIL ENETDOWN ENETUNREACH ENETRESET ECONNABORTED ECONNRESET "
                  + "ENOBUFS EISCONN ENOTCONN ESHUTDOWN ETOOMANYREFS ETIMEDOUT ECONNREFUSED EHOSTDOWN "
                  + "EHOSTUNREACH EALREADY EINPROGRESS ESTALE EUCLEAN ENOTNAM ENAVAIL EISNAM EREMOTEIO "
                  + "EDQUOT ENOMEDIUM EMEDIUMTYPE ECANCELED ENOKEY EKEYEXPIRED EKEYREVOKED EKEYREJECTED "
                  + "EOWNERDEAD ENOTRECOVERABLE ERFKILL EHWPOISON ")
              .split(" "));

  private ErrorNames() {}

  /** Returns the one upper-case name of the error that {@code name} stands for. */
  public static String canonical(String name) {
    String upper = name.toUpperCase(Locale.ROOT);
    String canonical =
        switch (upper) {
          case "EWOULDBLOCK" -> "EAGAIN";
          case "EDEADLOCK" -> "EDEADLK";
          case "ENOTSUP" -> "EOPNOTSUPP";
          default -> upper;
        };
    if (!canonical.startsWith("E") || !NAMES.contains(canonical)) {
      throw new IllegalArgumentException(
          "unknown error '" + name + "'; use a name from errno(3), such as EPERM");
    }
    return canonical;
  }

  /** Returns the name of an error's number, if it has one. */
  public static Optional<String> name(int number) {
    boolean named = number >= 1 && number <= NAMES.size() && !NAMES.get(number - 1).equals("-");
    return named ? Optional.of(NAMES.get(number - 1)) : Optional.empty();
  }

  /** Returns the number of a {@link #canonical} name. */
  public static int number(String canonical) {
    return NAMES.indexOf(canonical) + 1;
  }
}
