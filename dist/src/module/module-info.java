/**
 * The command and its libraries as one module of the archive's runtime. A class-data archive of a
 * jar is tied to the jar's path and time; one of the runtime's own modules can be moved with it.
 */
module io.github.aamatch {
  requires java.xml;
}
