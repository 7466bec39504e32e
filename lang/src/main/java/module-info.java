/** Policy text and manifests to rules, and rules back to text. */
@SuppressWarnings("module") // two exports are to a module that is built after this one
module io.github.aamatch.lang {
  requires transitive io.github.aamatch.core;
  requires com.fasterxml.jackson.core;
  requires static org.jspecify;

  exports io.github.aamatch.lang;
  exports io.github.aamatch.lang.manifest;
  exports io.github.aamatch.lang.lexer to
      io.github.aamatch.analyze;
  exports io.github.aamatch.lang.parse to
      io.github.aamatch.analyze;
}
