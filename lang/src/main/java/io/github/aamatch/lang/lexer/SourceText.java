package io.github.aamatch.lang.lexer;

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

  /** Returns the line that holds {@code index}, without its line feed. */
  public String lineAt(int index) {
    int at = Math.min(index, text.length() - 1);
    return text.substring(text.lastIndexOf('\n', at - 1) + 1, text.indexOf('\n', at));
  }
}
