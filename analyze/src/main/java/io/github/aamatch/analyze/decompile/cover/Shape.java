package io.github.aamatch.analyze.decompile.cover;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A glob without alternatives over all the fields of a request. Immutable. */
public final class Shape {
  final List<Token> tokens;
  private final int hash;

  Shape(List<Token> tokens) {
    this.tokens = List.copyOf(tokens);
    this.hash = tokens.hashCode();
  }

  /** Returns the shape whose fields are this one's and then those of {@code rest}. */
  public Shape followedBy(Shape rest) {
    List<Token> joined = new ArrayList<>(tokens);
    joined.add(Token.NEXT_FIELD);
    joined.addAll(rest.tokens);
    return new Shape(joined);
  }

  List<List<Token>> fields() {
    List<List<Token>> fields = new ArrayList<>();
    int start = 0;
    for (int at = 0; at <= tokens.size(); at++) {
      if (at == tokens.size() || tokens.get(at).equals(Token.NEXT_FIELD)) {
        fields.add(tokens.subList(start, at));
        start = at + 1;
      }
    }
    return fields;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Shape that && hash == that.hash && tokens.equals(that.tokens);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
