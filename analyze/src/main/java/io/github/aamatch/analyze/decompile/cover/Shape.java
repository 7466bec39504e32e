package io.github.aamatch.analyze.decompile.cover;

import java.util.ArrayList;
import java.util.List;

/** A glob over all the fields of a request. It has alternatives only within a number. */
public record Shape(List<ShapeElement> tokens) {
  public Shape {
    tokens = List.copyOf(tokens);
  }

  /** Returns the shape whose fields are this one's and then those of {@code rest}. */
  public Shape followedBy(Shape rest) {
    List<ShapeElement> joined = new ArrayList<>(tokens);
    joined.add(ShapeElement.NEXT_FIELD);
    joined.addAll(rest.tokens);
    return new Shape(joined);
  }

  /** Returns this shape with stars that may be empty: {@code /a/?*} loses its {@code ?}. */
  Shape relaxed() {
    List<ShapeElement> kept = new ArrayList<>();
    for (int at = 0; at < tokens.size(); at++) {
      ShapeElement token = tokens.get(at);
      boolean starts =
          at + 1 < tokens.size()
              && tokens.get(at + 1).isStar()
              && tokens.get(at + 1).includes(token)
              && token.columns().cardinality() + 1 >= tokens.get(at + 1).columns().cardinality();
      if (!starts) {
        kept.add(token);
      }
    }
    return new Shape(kept);
  }

  List<List<ShapeElement>> fields() {
    List<List<ShapeElement>> fields = new ArrayList<>();
    int start = 0;
    for (int at = 0; at <= tokens.size(); at++) {
      if (at == tokens.size() || tokens.get(at).equals(ShapeElement.NEXT_FIELD)) {
        fields.add(tokens.subList(start, at));
        start = at + 1;
      }
    }
    return fields;
  }
}
