# How a JVM is found, prepared and started. Every launcher reads this file: bin/aamatch, that of
# the packages, and the .deb's postinst. The caller sets $java, and for a jar $jar and $archives.
# shellcheck shell=sh disable=SC2154
# shellcheck disable=SC3013 # -nt and -ot are in every sh, and in POSIX since 2024

archive=

fail() {
  echo "aamatch: $1" >&2
  exit 2
}

find_java() {
  java=$(command -v "${JAVA_HOME:+$JAVA_HOME/bin/}java") ||
    fail "Java 17 or later is needed; put it on PATH or set JAVA_HOME"
}

# An archive of loaded classes shortens start-up, but serves one jar and one JVM only.
# Beside each NAME.jsa, NAME.jar has the jar's path and time, and NAME.jvm has the JVM's time.
find_archive() {
  for stamp in "$archives"/*.jvm; do
    archive=${stamp%.jvm}
    if same_time "$stamp" "$java" && same_time "$archive.jar" "$jar" &&
      IFS= read -r made_for <"$archive.jar" && [ "$made_for" = "$jar" ]; then
      return 0
    fi
  done
  archive=
  return 1
}

same_time() {
  [ -f "$1" ] && [ -f "$2" ] && [ ! "$1" -nt "$2" ] && [ ! "$1" -ot "$2" ]
}

# If this JVM cannot make an archive, the stamps stand alone, so that it is not asked again.
make_archive() {
  mkdir -p "$archives"
  for stamp in "$archives"/*.jar; do
    same_time "$stamp" "$jar" || rm -f "${stamp%.jar}".*
  done
  archive=$(mktemp -d "$archives/XXXXXX")
  dump_classes "$archive" "$archive.jsa" -cp "$jar" >/dev/null 2>&1 || rm -f "$archive.jsa"
  rm -rf "$archive"
  printf '%s\n' "$jar" >"$archive.jar"
  touch -r "$jar" "$archive.jar"
  touch -r "$java" "$archive.jvm"
}

# usage: dump_classes EMPTY_DIRECTORY ARCHIVE OPTION...  where the options lead to aamatch's classes
dump_classes() (
  scratch=$1 output=$2
  shift 2
  unset JAVA_TOOL_OPTIONS JDK_JAVA_OPTIONS _JAVA_OPTIONS
  "$java" -XX:TieredStopAtLevel=1 -XX:DumpLoadedClassList="$scratch/classes" "$@" \
    io.github.aamatch.cli.ClassDataRun "$scratch" &&
    "$java" -Xshare:dump -XX:SharedClassListFile="$scratch/classes" \
      -XX:SharedArchiveFile="$output" "$@"
)

# usage: launch COMMAND JAVA_ARGUMENT...  where COMMAND is aamatch's first argument, or empty
launch() {
  # The JVM's own warnings would go to standard output.
  flags="-XX:+DisplayVMOutputToStderr -Xlog:disable -XX:-UsePerfData"
  given="${JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-}"
  case $given in *-XX:+Use*GC*) ;; *) flags="$flags -XX:+UseSerialGC" ;; esac
  # These commands end before the optimising compiler has paid for the core that it takes.
  case $1 in compile | query | inspect | explain | learn | diff | reach | lint | report | compat) flags="$flags -XX:TieredStopAtLevel=1" ;; esac
  # A small young generation is reused, where a large one would have to be paged in.
  # The commands that go through a whole tree drop each file's rules before a larger one fills.
  case $1 in reach | lint | report) young=64m ;; *) young=16m ;; esac
  case $given in *-Xm[ns]* | *NewSize*) ;; *) flags="$flags -Xmn$young" ;; esac
  shift

  # Java reads arguments and file names in the locale's encoding, and policy is UTF-8.
  case ${LC_ALL:-${LC_CTYPE:-${LANG:-}}} in *[Uu][Tt][Ff]*8*) ;; *) export LC_ALL=C.UTF-8 ;; esac
  if [ -n "$archive" ] && [ -f "$archive.jsa" ]; then
    set -- -XX:SharedArchiveFile="$archive.jsa" "$@"
  fi
  set -f
  # shellcheck disable=SC2086 # both are lists of words
  exec "$java" $flags ${JAVA_OPTS:-} "$@"
}
