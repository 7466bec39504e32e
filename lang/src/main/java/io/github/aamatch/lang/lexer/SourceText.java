package io.github.aamatch.lang.lexer;

import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.TextFiles;

/**
 * A decoded file.
 *
 * @param name what messages call it
 * @param text its characters, the last of which is a line feed
 */
public record SourceText(String name, String text) {
  /** Ends the last line if the editor did not. */
  public SourceText {
    text = text.endsWith("\n") ? text : text + "\n";
  }

  /** Returns text from a caller, who may have left a byte-order mark or carriage returns in it. */
  public static SourceText of(String name, String text) {
    boolean plain = !text.startsWith("\uFEFF") && text.indexOf('\r') < 0;
    return new SourceText(name, plain ? text : TextFiles.decode(Bytes.encode(text)));
  }

  /** Returns the line that holds {@code index}, without its line feed. */
  public String lineAt(int index) {
    int at = Math.min(index, text.length() - 1);
    return text.substring(text.lastIndexOf('\n', at - 1) + 1, text.indexOf('\n', at));
  }
}
