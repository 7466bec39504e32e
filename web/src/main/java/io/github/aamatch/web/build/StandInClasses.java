package io.github.aamatch.web.build;

import static java.util.stream.Collectors.toMap;

import io.github.aamatch.web.standin.Replaces;
import java.util.List;
import java.util.Map;
import org.teavm.extension.spi.substitution.SubstitutionPolicy;
import org.teavm.extension.spi.substitution.SubstitutionSink;

/** Has TeaVM compile {@code NameStandIn} in place of each of these classes, which it lacks. */
public final class StandInClasses implements SubstitutionPolicy {
  private static final List<String> CLASSES =
      List.of(
          "java.lang.invoke.VarHandle",
          "java.util.HexFormat",
          "java.util.StringJoiner",
          "java.util.concurrent.ConcurrentHashMap$KeySetView",
          "java.util.concurrent.ConcurrentSkipListSet",
          "java.util.concurrent.ForkJoinPool");

  private static final String PACKAGE = Replaces.class.getPackageName();
  private static final String SUFFIX = "StandIn";

  /** Returns the name of each stand-in, and of the class that TeaVM renames it to. */
  static Map<String, String> originals() {
    return CLASSES.stream()
        .collect(
            toMap(name -> PACKAGE + name.substring(name.lastIndexOf('.')) + SUFFIX, name -> name));
  }

  @Override
  public void contribute(SubstitutionSink sink) {
    for (String name : CLASSES) {
      sink.selectClasses(name::equals)
          .replacePackage(name.substring(0, name.lastIndexOf('.')), PACKAGE)
          .simpleNameSuffix(SUFFIX);
    }
  }
}
