package io.github.aamatch.web;

import io.github.aamatch.analyze.PolicyInput;
import io.github.aamatch.analyze.PolicyReader;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.web.standin.PageFiles;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.teavm.jso.JSObject;
import org.teavm.jso.JSProperty;
import org.teavm.jso.core.JSArray;
import org.teavm.jso.core.JSString;

/**
 * The text in an editor, and all else that its meaning depends on.
 *
 * @param name what messages call the text
 * @param kernel as {@code --kernel} takes it, or empty if none is named
 * @param files the text of each file that can be included, by name
 */
record Draft(String name, String text, String kernel, Map<String, String> files) {
  /** The same, as the page sends it. */
  interface Fields extends JSObject {
    @JSProperty
    String getName();

    @JSProperty
    String getText();

    @JSProperty
    String getKernel();

    /** Returns pairs of a name and a text. */
    @JSProperty
    JSArray<JSArray<JSString>> getFiles();
  }

  static Draft of(Fields fields) {
    Map<String, String> files = new HashMap<>();
    for (int i = 0; i < fields.getFiles().getLength(); i++) {
      JSArray<JSString> file = fields.getFiles().get(i);
      files.put(PageFiles.pathOf(file.get(0).stringValue()), file.get(1).stringValue());
    }
    return new Draft(fields.getName(), fields.getText(), fields.getKernel(), files);
  }

  /** Makes its files the ones that includes find. */
  void mount() {
    PageFiles.mount(files);
  }

  PolicyInput read() throws IOException {
    mount();
    PolicyReader reader = PolicyReader.create();
    return namedKernel().map(reader::withKernel).orElse(reader).read(name, Bytes.encode(text));
  }

  Optional<Kernel> namedKernel() {
    return kernel.isEmpty() ? Optional.empty() : Optional.of(Kernel.named(kernel));
  }
}
