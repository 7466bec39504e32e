package io.github.aamatch.lang.parse;

import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.lang.lexer.Token;
import io.github.aamatch.rules.Origin;
import java.util.List;

/**
 * Where in the stream of all files a statement starts.
 *
 * @param includedFrom the includes that led to its file, innermost first
 * @param order how many tokens came before it, by which messages are sorted
 */
record Place(List<SourcePosition> includedFrom, long order) {
  SourcePosition of(Token token) {
    return new SourcePosition(token.source().name(), token.line(), token.column(), includedFrom);
  }

  /** Returns the origin of the text from {@code first} to {@code last}. */
  @SuppressWarnings("ReferenceEquality") // one object stands for each file
  Origin origin(Token first, Token last) {
    boolean oneFile = first.source() == last.source() && first.start() <= last.start();
    int end = (oneFile ? last : first).end();
    Origin origin = Origin.of(of(first), first.source().text().substring(first.start(), end));
    return Directives.attach(origin, Directives.around(first.source().text(), first.start(), end));
  }
}
